package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.TemporaryFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * Runs work that starts with the first log-in to a server. It waits out a {@link TemporaryFailure},
 * and reports any other failure at once, since that is most likely a mistake in the options.
 */
@Internal
public final class FirstLogin {
    /** How long to retry a failure that a mistake in the options would also cause. */
    private static final Duration BENEFIT_OF_DOUBT = Duration.ofSeconds(15);

    /** Work that can be run again from its start. */
    public interface Work<T> {
        T run() throws IOException;
    }

    private FirstLogin() {}

    public static <T> T run(RetryPolicy retry, Work<T> work) throws IOException {
        return run(retry, BENEFIT_OF_DOUBT, work);
    }

    static <T> T run(RetryPolicy retry, Duration benefitOfDoubt, Work<T> work) throws IOException {
        long start = System.nanoTime();
        // Once a server has said that it is stopping, a closed port is no longer a sign of a
        // mistake.
        boolean serverAnswered = false;
        while (true) {
            try {
                return work.run();
            } catch (IOException e) {
                List<TemporaryFailure> temporary = TemporaryFailure.within(e).toList();
                serverAnswered |= temporary.stream().anyMatch(TemporaryFailure::isCertain);
                boolean inDoubt =
                        !temporary.isEmpty()
                                && System.nanoTime() - start < benefitOfDoubt.toNanos();
                if (!serverAnswered && !inDoubt) {
                    throw e;
                }
                retry.failed(e);
            }
        }
    }
}
