package io.github.flinkbinlog.value.charset;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Loads the mapping tables, which are resources of this package. */
final class Resources {

    private Resources() {}

    static byte[] read(String name) {
        try (InputStream in = Resources.class.getResourceAsStream(name)) {
            if (in == null) {
                throw new IllegalStateException("The connector's jar lacks its resource " + name);
            }
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
