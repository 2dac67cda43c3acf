package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * A failure that goes away by itself, such as a proxy with no backend. A running job retries every
 * {@link IOException}. Its first log-in retries only these, so that a wrong host or port is
 * reported at once.
 */
@Internal
public final class TemporaryFailure extends IOException {
    private static final long serialVersionUID = 1L;

    private static final int LOCK_WAIT_TIMEOUT = 1205;

    private final boolean certain;

    /** The server's error number, or 0 if it gave none. */
    private final int code;

    private TemporaryFailure(String message, @Nullable Throwable cause, boolean certain, int code) {
        super(message, cause);
        this.certain = certain;
        this.code = code;
    }

    /** A server or proxy has answered, so the address is right, but cannot serve us now. */
    static TemporaryFailure certain(String message, @Nullable Throwable cause) {
        return new TemporaryFailure(message, cause, true, 0);
    }

    /** An error that a server or proxy has reported. */
    static TemporaryFailure reported(int code, String message) {
        return new TemporaryFailure(message, null, true, code);
    }

    /** A failure that may be temporary, but that a mistake in the options would also cause. */
    public static TemporaryFailure possible(String message, Throwable cause) {
        return new TemporaryFailure(message, cause, false, 0);
    }

    /** Whether a statement failed because it had waited for {@code lock_wait_timeout}. */
    public static boolean isLockWaitTimeout(@Nullable Throwable failure) {
        return failure != null
                && ((failure instanceof TemporaryFailure temporary
                                && temporary.code == LOCK_WAIT_TIMEOUT)
                        || isLockWaitTimeout(failure.getCause()));
    }

    public boolean isCertain() {
        return certain;
    }

    /**
     * The temporary failures among an exception, its causes, and the suppressed failures of other
     * hosts.
     */
    public static Stream<TemporaryFailure> within(Throwable failure) {
        if (failure instanceof TemporaryFailure temporary) {
            return Stream.of(temporary);
        }
        return Stream.concat(
                        Stream.ofNullable(failure.getCause()), Stream.of(failure.getSuppressed()))
                .flatMap(TemporaryFailure::within);
    }
}
