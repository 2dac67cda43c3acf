package io.github.flinkbinlog;

import javax.annotation.Nullable;

/**
 * A failure that a retry will not fix. Its message names the cause and, where there is one, the
 * remedy. A lost connection is an {@link java.io.IOException} instead.
 */
public class BinlogException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Null if the message names no {@link Term}. */
    final @Nullable Message message;

    public BinlogException(String message) {
        super(message);
        this.message = null;
    }

    public BinlogException(String message, @Nullable Throwable cause) {
        super(message, cause);
        this.message = null;
    }

    /**
     * @hidden
     */
    @Internal
    public BinlogException(Message message) {
        super(message.toString());
        this.message = message;
    }

    /**
     * @hidden
     */
    @Internal
    public BinlogException(Message message, @Nullable Throwable cause) {
        super(message.toString(), cause);
        this.message = message;
    }
}
