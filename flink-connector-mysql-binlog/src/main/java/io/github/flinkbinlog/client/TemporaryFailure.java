package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * A failure of the kind that passes by itself, such as a proxy with no backend. Once a job runs it
 * retries every {@link IOException}. Its first log-in retries only these, so that a wrong host or
 * port is reported at once.
 */
@Internal
public final class TemporaryFailure extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean certain;

    private TemporaryFailure(String message, @Nullable Throwable cause, boolean certain) {
        super(message, cause);
        this.certain = certain;
    }

    /** A server or proxy has answered, so the address is right, but cannot serve us now. */
    static TemporaryFailure certain(String message, @Nullable Throwable cause) {
        return new TemporaryFailure(message, cause, true);
    }

    /** A failure that may pass, but that a mistake in the options would also cause. */
    public static TemporaryFailure possible(String message, Throwable cause) {
        return new TemporaryFailure(message, cause, false);
    }

    public boolean isCertain() {
        return certain;
    }

    /** Those among a failure, its causes, and the suppressed failures of other hosts. */
    public static Stream<TemporaryFailure> within(Throwable failure) {
        if (failure instanceof TemporaryFailure temporary) {
            return Stream.of(temporary);
        }
        return Stream.concat(
                        Stream.ofNullable(failure.getCause()), Stream.of(failure.getSuppressed()))
                .flatMap(TemporaryFailure::within);
    }
}
