package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.transaction.LogOffset;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.junit.jupiter.api.Test;

class LagTest {
    private static final LogOffset OFFSET = LogOffset.startOf("server", "binlog.000001");

    private final ChannelMetrics metrics = new ChannelMetrics(new UnregisteredMetricsGroup());
    private final LagTracker lag = new LagTracker(metrics);

    @Test
    void anOldTransactionDoesNotCountAgainOnceTheStreamHasCaughtUp() {
        long anHourAgo = System.currentTimeMillis() - 3_600_000;
        lag.readUpTo(OFFSET, anHourAgo);
        assertThat(metrics.millisBehind()).isGreaterThanOrEqualTo(3_600_000);

        lag.caughtUp(System.currentTimeMillis());
        lag.readUpTo(OFFSET, anHourAgo + 1);
        assertThat(metrics.millisBehind()).isZero();

        // An idle server's rotation is a batch with no new transaction.
        lag.readUpTo(OFFSET, anHourAgo + 1);
        assertThat(metrics.millisBehind()).isZero();
    }
}
