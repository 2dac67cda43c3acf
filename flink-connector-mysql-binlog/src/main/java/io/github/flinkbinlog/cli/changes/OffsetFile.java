package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.StoredFormat;
import io.github.flinkbinlog.cli.options.TableOptions;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import javax.annotation.Nullable;

/**
 * Stores the position of the {@code changes} command: a line that names the format and its version,
 * a CRC32 and the progress. A new file is renamed over the old, so a kill leaves one or the other.
 */
@Internal
public final class OffsetFile implements Closeable {
    private static final String TITLE = "mysql-binlog offset, version ";
    private static final Pattern FIRST_LINE = Pattern.compile(TITLE + "(\\d{1,9})\n");

    private final Path path;
    private final FileChannel lock;
    private byte[] saved = {};

    public OffsetFile(Path path) throws IOException {
        this.path = path;
        try {
            lock =
                    FileChannel.open(
                            beside(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw unusable(e);
        }
        if (!tryLock()) {
            lock.close();
            throw new BinlogException(
                    "Another run is using the offset file " + path + ". Give each its own.");
        }
    }

    private boolean tryLock() throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return false;
        }
    }

    /** Null if there is no file yet. */
    @Nullable
    FeedState load(TableOptions tables) {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(path);
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw unusable(e);
        }
        FeedState state = decode(bytes);
        TableFilter filter = state.stream().schemas().filter();
        TableSelection earlier = state.tables();
        boolean same =
                earlier == null
                        ? filter.equals(tables.filterOf(tables.verbatim()))
                        : earlier.given().equals(tables.given())
                                && filter.equals(tables.filterOf(earlier));
        if (!same) {
            String patterns =
                    earlier == null || earlier.given().isEmpty()
                            ? "--database '"
                                    + filter.databases()
                                    + "' --table '"
                                    + filter.tables()
                                    + "'"
                            : earlier.given();
            throw new BinlogException(
                    "The offset file "
                            + path
                            + " is for "
                            + patterns
                            + (filter.excluded().isEmpty()
                                    ? ""
                                    : " --exclude '" + filter.excluded().text() + "'")
                            + ". Give those, or use another offset file.");
        }
        return state;
    }

    private FeedState decode(byte[] bytes) {
        Matcher line = FIRST_LINE.matcher(new String(bytes, StandardCharsets.ISO_8859_1));
        boolean titled = line.lookingAt();
        if (titled && !StoredFormat.isReadable(Integer.parseInt(line.group(1)))) {
            throw new BinlogException(
                    "The offset file "
                            + path
                            + " has version "
                            + line.group(1)
                            + ", and this tool reads versions up to "
                            + StoredFormat.CURRENT_VERSION
                            + ". Use the newer tool that wrote it.");
        }
        if (titled && bytes.length >= line.end() + Integer.BYTES) {
            ByteCursor in = ByteCursor.ofStoredState(bytes, Integer.parseInt(line.group(1)));
            in.skip(line.end());
            if (in.i32() == checksum(bytes, in.position())) {
                return FeedState.readFrom(in);
            }
        }
        throw new BinlogException(
                path
                        + " is not an offset file, or is damaged. Restore it, or remove it and give a --start-... option.");
    }

    void save(FeedState progress) {
        ByteBuilder state = new ByteBuilder();
        progress.writeTo(state);
        byte[] bytes = state.toByteArray();
        if (Arrays.equals(bytes, saved)) {
            return;
        }
        ByteBuilder content =
                new ByteBuilder()
                        .utf8(TITLE + StoredFormat.CURRENT_VERSION + "\n")
                        .i32(checksum(bytes, 0))
                        .bytes(bytes);
        Path next = beside(".next");
        try {
            // Unlike a FileChannel, a stream can still write after the interrupt that stops the
            // tool.
            try (FileOutputStream out = new FileOutputStream(next.toFile())) {
                out.write(content.array(), 0, content.length());
                out.getFD().sync();
            }
            Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw unusable(e);
        }
        saved = bytes;
    }

    private static int checksum(byte[] bytes, int start) {
        CRC32 crc = new CRC32();
        crc.update(bytes, start, bytes.length - start);
        return (int) crc.getValue();
    }

    private Path beside(String suffix) {
        return path.resolveSibling(path.getFileName() + suffix);
    }

    private BinlogException unusable(IOException cause) {
        return new BinlogException(
                "Cannot keep the offset file "
                        + path
                        + " ("
                        + cause
                        + "). Its folder must exist and be writable.",
                cause);
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
