package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.event.EventType;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * One binlog file that was copied from a pipe.
 *
 * @param nextFile the name in its closing rotate event, or null if it has none
 */
record PipedLog(Path copy, @Nullable String nextFile) {
    private static final int MAGIC = 0x6e6962fe;
    private static final int MAGIC_LENGTH = 4;
    private static final int HEADER_LENGTH = 19;
    private static final int TYPE_AT = 4;
    private static final int LENGTH_AT = 9;
    private static final int BUFFER_SIZE = 64 << 10;

    /** A rotate event's body: a position, the name, and perhaps a checksum. */
    private static final Pattern ROTATE_BODY =
            Pattern.compile("(?s).{8}([ -~]+\\.\\d{6,}?)(?:.{4})?");

    /**
     * Copies a stream, and cuts it wherever a new file starts, as in the output of {@code zcat
     * binlog.*.gz}. Anything else is copied as it is, for the log's reader to unpack or to refuse.
     */
    static List<PipedLog> split(InputStream pipe) throws IOException {
        InputStream in = new BufferedInputStream(pipe, BUFFER_SIZE);
        if (!startsFile(peek(in))) {
            return List.of(new PipedLog(copy(in), null));
        }
        List<PipedLog> files = new ArrayList<>();
        while (startsFile(peek(in))) {
            Path copy = temporaryFile();
            try (OutputStream out =
                    new BufferedOutputStream(Files.newOutputStream(copy), BUFFER_SIZE)) {
                files.add(new PipedLog(copy, copyEvents(in, out)));
            }
        }
        return files;
    }

    static Path copy(InputStream in) throws IOException {
        Path copy = temporaryFile();
        try (OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        return copy;
    }

    /** Copies up to the next file, and returns the name that a closing rotate event gives it. */
    private static @Nullable String copyEvents(InputStream in, OutputStream out)
            throws IOException {
        out.write(in.readNBytes(MAGIC_LENGTH));
        byte[] buffer = new byte[BUFFER_SIZE];
        String nextFile = null;
        for (ByteBuffer header = peek(in);
                header.hasRemaining() && !startsFile(header);
                header = peek(in)) {
            long left =
                    header.limit() < HEADER_LENGTH
                            ? 0
                            : Integer.toUnsignedLong(header.getInt(LENGTH_AT));
            if (left < HEADER_LENGTH) {
                in.transferTo(out);
                return null;
            }
            int count;
            do {
                count = in.readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
                out.write(buffer, 0, count);
                left -= count;
            } while (left > 0 && count > 0);
            nextFile =
                    header.get(TYPE_AT) == EventType.ROTATE.code() && count > HEADER_LENGTH
                            ? nameIn(buffer, count)
                            : null;
        }
        return nextFile;
    }

    private static @Nullable String nameIn(byte[] rotate, int length) {
        Matcher body =
                ROTATE_BODY.matcher(
                        new String(
                                rotate,
                                HEADER_LENGTH,
                                length - HEADER_LENGTH,
                                StandardCharsets.ISO_8859_1));
        return body.matches() ? body.group(1) : null;
    }

    /** For one second in 2028 an event's time equals the magic number, so the type counts too. */
    private static boolean startsFile(ByteBuffer start) {
        return start.limit() == HEADER_LENGTH
                && start.getInt(0) == MAGIC
                && start.get(MAGIC_LENGTH + TYPE_AT) == EventType.FORMAT_DESCRIPTION.code();
    }

    private static ByteBuffer peek(InputStream in) throws IOException {
        in.mark(HEADER_LENGTH);
        byte[] bytes = in.readNBytes(HEADER_LENGTH);
        in.reset();
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static Path temporaryFile() throws IOException {
        Path file = Files.createTempFile("mysql-binlog-", ".pipe");
        file.toFile().deleteOnExit();
        return file;
    }
}
