package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.TemporaryFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.annotation.Nullable;

/**
 * A file that is read at each log-in, for a token that expires or a secret that is rotated.
 *
 * @param fallback the password to use if the file cannot be read; null to fail then
 */
@Internal
public record PasswordFile(String path, @Nullable Password fallback) implements PasswordSource {
    private static final int LONGEST_FILE = 64 << 10;

    /** Reads the password without trailing line breaks, which editors add. Spaces are kept. */
    public static Password read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            String text = PlainText.decode(in.readNBytes(LONGEST_FILE));
            if (text.indexOf('\ufffd') >= 0) {
                throw new BinlogException(
                        "The password file " + file + " is not UTF-8. Save it as that.");
            }
            return new Password(text.replaceFirst("[\\r\\n]+\\z", ""));
        }
    }

    @Override
    public Password read() throws IOException {
        try {
            return read(Path.of(path));
        } catch (ClosedByInterruptException e) {
            throw e;
        } catch (IOException e) {
            if (fallback != null) {
                return fallback;
            }
            // Some agents delete the file before they write the next one.
            throw TemporaryFailure.possible(
                    this
                            + " cannot be read on this machine ("
                            + e
                            + "). Every machine that connects needs it at that path.",
                    e);
        }
    }

    @Override
    public boolean rotates() {
        return true;
    }

    @Override
    public String toString() {
        return "the password file " + path;
    }
}
