package io.github.flinkbinlog.source.enumerator;

import static io.github.flinkbinlog.source.reader.Splits.finishedRange;
import static io.github.flinkbinlog.source.reader.Splits.range;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.source.config.QuerySettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.enumerator.EnumeratorState.ChannelState;
import io.github.flinkbinlog.source.format.JsonFormat;
import io.github.flinkbinlog.source.reader.Splits;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeReport;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.testing.CapturedLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.connector.source.ReaderInfo;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.mocks.MockSplitEnumeratorContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The enumerator's protocol, from a state in which two ranges are planned and none is read. */
class BinlogEnumeratorTest {
    private static final StreamSplit STREAM = Splits.stream("default", 1);

    /** What the enumerator has told Flink since the test last looked. */
    private final List<String> calls = new ArrayList<>();

    private final MockSplitEnumeratorContext<BinlogSplit> context =
            new MockSplitEnumeratorContext<>(2) {
                @Override
                public void assignSplit(BinlogSplit split, int reader) {
                    calls.add(
                            (split instanceof StreamSplit ? "stream" : "range " + split.number())
                                    + " to "
                                    + reader);
                }

                @Override
                public void sendEventToSourceReader(int reader, SourceEvent event) {
                    calls.add(event.getClass().getSimpleName() + " to " + reader);
                }

                @Override
                public void signalNoMoreSplits(int reader) {
                    calls.add("end to " + reader);
                }

                @Override
                public void setIsProcessingBacklog(boolean backlog) {
                    calls.add("backlog " + backlog);
                }
            };

    private BinlogEnumerator enumerator;

    private void start(int maxReaders) {
        SourceSettings settings =
                Splits.settings(Map.of())
                        .with(
                                new QuerySettings(
                                        false,
                                        false,
                                        false,
                                        List.of(),
                                        QuerySettings.NO_LIMIT,
                                        maxReaders));
        ChannelPlan plan = new ChannelPlan(STREAM, List.of(), null, false, 2);
        ChannelState state =
                new ChannelState("default", plan, List.of(range(0), range(1)), List.of());
        enumerator =
                new BinlogEnumerator(
                        context,
                        settings,
                        new JsonFormat(MessageFormat.MESSAGE),
                        new EnumeratorState(List.of(state), false));
        enumerator.start();
        enumerator.notifyCheckpointComplete(1);
        context.registerReader(new ReaderInfo(0, "localhost"));
        context.registerReader(new ReaderInfo(1, "localhost"));
        enumerator.addReader(0);
        enumerator.addReader(1);
    }

    @AfterEach
    void close() throws Exception {
        enumerator.close();
        context.close();
    }

    private void expect(String... expected) {
        assertThat(calls).containsExactly(expected);
        calls.clear();
    }

    private void report(int reader, int range, boolean checkpointed) {
        enumerator.handleSourceEvent(reader, RangeReport.of(finishedRange(range), checkpointed));
    }

    @Test
    void theBacklogEndsBeforeTheCheckpointThatTheStreamWaitsFor() {
        start(2);
        expect("backlog true", "range 0 to 0", "range 1 to 1");
        report(0, 0, false);
        report(1, 1, false);
        expect("backlog false");
        report(1, 1, true);
        expect(
                "RangeRecorded to 1",
                "SnapshotInterrupted to 0",
                "stream to 0",
                "end to 0",
                "end to 1");
        assertThat(enumerator.snapshotState(2).channels().get(0).plan()).isNull();
    }

    @Test
    void theWaitForACheckpointIsLoggedOnce() {
        start(2);
        try (CapturedLog log = new CapturedLog()) {
            report(0, 0, false);
            assertThat(log.text()).doesNotContain("waits for a checkpoint");
            report(1, 1, false);
            report(0, 0, true);
            report(1, 1, true);

            assertThat(log.text())
                    .containsOnlyOnce("waits for a checkpoint")
                    .endsWith("has assigned the reading of the binlog to reader 0.");
        }
    }

    @Test
    void subtasksBeyondTheLimitGetNoSplit() {
        start(1);
        expect("backlog true", "range 0 to 0", "range 1 to 0");
        report(0, 0, false);
        report(0, 1, false);
        expect("SnapshotInterrupted to 0", "stream to 0", "backlog false", "end to 0", "end to 1");
    }

    @Test
    void aFailedReadersRangeIsReadAgainBeforeTheStream() {
        start(2);
        report(0, 0, true);
        report(1, 1, false);
        calls.clear();
        context.unregisterReader(1);
        enumerator.addSplitsBack(List.of(range(1)), 1);
        ChannelState state = enumerator.snapshotState(2).channels().get(0);
        assertThat(state.finished()).containsExactly(finishedRange(0));
        assertThat(state.unassigned()).containsExactly(range(1));
        context.registerReader(new ReaderInfo(1, "localhost"));
        enumerator.addReader(1);
        expect("range 1 to 0", "backlog true");
    }
}
