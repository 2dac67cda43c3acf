package io.github.flinkbinlog;

import java.io.IOException;
import javax.annotation.Nullable;

/** A failure that a retry may fix, and whose message names a {@link Term}. */
@Internal
public final class RetryableException extends IOException {
    private static final long serialVersionUID = 1L;

    final Message message;

    public RetryableException(Message message, @Nullable Throwable cause) {
        super(message.toString(), cause);
        this.message = message;
    }
}
