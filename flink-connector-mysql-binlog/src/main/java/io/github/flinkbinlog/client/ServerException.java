package io.github.flinkbinlog.client;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import javax.annotation.Nullable;

/** An error that the server reported, and that a retry would only repeat. */
@Internal
public final class ServerException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private static final int UNKNOWN_DATABASE = 1049;
    private static final int NO_SUCH_TABLE = 1146;

    private final int code;

    ServerException(int code, String message) {
        super(message);
        this.code = code;
    }

    /**
     * The server's refusal of a rotating password, if that is what caused the failure. Otherwise
     * null.
     */
    public static @Nullable ServerException behind(Throwable failure) {
        return TemporaryFailure.within(failure)
                .map(Throwable::getCause)
                .filter(ServerException.class::isInstance)
                .map(ServerException.class::cast)
                .findFirst()
                .orElse(null);
    }

    /** The server's error number. */
    public int code() {
        return code;
    }

    /** Whether the error says that the table, or its database, is gone. */
    public boolean isMissingTable() {
        return code == NO_SUCH_TABLE || code == UNKNOWN_DATABASE;
    }
}
