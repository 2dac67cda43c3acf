package io.github.flinkbinlog.cli.output;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/**
 * Standard output, in UTF-8. It writes only whole lines, so that a kill seldom leaves half of one.
 */
@Internal
public final class Output implements Closeable {
    private static final int BLOCK_SIZE = 64 << 10;
    private static final int FILE_TYPE_BITS = 0xf000;
    private static final int PIPE = 0x1000;
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
                    .withZone(ZoneOffset.UTC);

    /** The reader of the pipe has ended, as {@code head} does. That is not an error. */
    public static final class ReaderGoneException extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final OutputStream out;
    private final ByteBuilder buffer = new ByteBuilder(2 * BLOCK_SIZE);
    private int wholeLines;

    public Output(Terminal terminal) {
        this.out = terminal.out();
    }

    /** The buffer for the current line, until {@link #endLine()}. */
    public ByteBuilder line() {
        return buffer;
    }

    public void endLine() {
        wholeLines = buffer.u8('\n').length();
        if (wholeLines >= BLOCK_SIZE) {
            flush();
        }
    }

    /** Writes whole lines at once. */
    public void lines(ByteBuilder lines) {
        wholeLines = buffer.bytes(lines.array(), 0, lines.length()).length();
        flush();
    }

    /** A time as the tool prints it, in UTC. */
    public static String time(Instant time) {
        return TIME.format(time);
    }

    public void println(String text) {
        buffer.utf8(text);
        endLine();
    }

    /** Its failures are unchecked, so that they are not taken for a lost connection. */
    public void flush() {
        try {
            out.write(buffer.array(), 0, wholeLines);
            out.flush();
        } catch (IOException e) {
            if (String.valueOf(e.getMessage()).contains("pipe")
                    || (out instanceof FileOutputStream && isPipe())) {
                throw new ReaderGoneException();
            }
            throw new BinlogException("Cannot write the output: " + e.getMessage() + ".", e);
        }
        buffer.clear();
        wholeLines = 0;
    }

    /**
     * Whether standard output is a pipe. The exception's text may not tell, since it is in the
     * user's language.
     */
    private static boolean isPipe() {
        try {
            int mode = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode");
            return (mode & FILE_TYPE_BITS) == PIPE;
        } catch (IOException | UnsupportedOperationException notUnix) {
            return false;
        }
    }

    @Override
    public void close() {
        flush();
    }
}
