package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import javax.annotation.Nullable;

/** Writes events back into files of their own names. It never replaces a file. */
final class RawCopy implements EventWriter {
    private static final byte[] MAGIC = {(byte) 0xfe, 'b', 'i', 'n'};

    private final Path folder;
    private OutputStream out = OutputStream.nullOutputStream();
    private @Nullable String file;
    private long written;

    RawCopy(Path folder) {
        this.folder = folder;
    }

    @Override
    public void write(Event event) throws IOException {
        if (event.isInner()) {
            return;
        } else if (!event.file().equals(file)) {
            open(event.file());
        }
        if (event.position() != written) {
            throw new BinlogException(
                    "The server left out bytes "
                            + written
                            + " to "
                            + event.position()
                            + " of "
                            + file
                            + ", so the copy would differ. Copy the file from its disk instead.");
        }
        written += event.openRaw().transferTo(out);
    }

    boolean hasWritten() {
        return file != null;
    }

    private void open(String name) throws IOException {
        close();
        if (!StoredLog.at(name).name().equals(name) || name.startsWith(".")) {
            throw new BinlogException("'" + name + "' is not a binlog file's plain name.");
        }
        Path target = folder.resolve(name);
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            out =
                    new BufferedOutputStream(
                            Files.newOutputStream(target, StandardOpenOption.CREATE_NEW), 64 << 10);
        } catch (FileAlreadyExistsException e) {
            throw new BinlogException(
                    e.getFile()
                            + " exists. Choose another --output-dir; or to go on with a copy, remove"
                            + " its last file and give that as --start-position.",
                    e);
        } catch (FileSystemException e) {
            throw new BinlogException(
                    "Cannot create " + target + ". Check --output-dir and its permissions.", e);
        }
        file = name;
        out.write(MAGIC);
        written = MAGIC.length;
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
