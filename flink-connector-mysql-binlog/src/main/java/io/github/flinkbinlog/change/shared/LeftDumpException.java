package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Internal;
import java.io.IOException;

/**
 * A shared dump no longer serves a reader, though nothing has failed. The reader has taken all that
 * was sent to it, and should open the log again at once.
 */
@Internal
public final class LeftDumpException extends IOException {
    private static final long serialVersionUID = 1L;

    /** Why the reader had to leave. */
    enum Reason {
        TOO_SLOW("it held up the other readers"),
        NOT_REACHED("the dump did not reach its offset"),
        DUMP_ENDED("the dump has ended");

        private final String text;

        Reason(String text) {
            this.text = text;
        }
    }

    private final Reason reason;

    LeftDumpException(Reason reason) {
        super("The reader left a shared dump, because " + reason.text + ".");
        this.reason = reason;
    }

    Reason reason() {
        return reason;
    }
}
