package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.io.Serializable;

/** Where the password for a log-in comes from. */
@Internal
public interface PasswordSource extends Serializable {
    /** Called once for each log-in, on the machine that connects. */
    Password read() throws IOException;

    /**
     * Whether a later {@link #read} may return another password, so that a refused log-in is worth
     * a retry.
     */
    boolean rotates();
}
