package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.source.split.RangeReport;
import io.github.flinkbinlog.source.split.RangeSplit;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReportedRangesTest {
    private final FakeReaderContext context = new FakeReaderContext();
    private final ReportedRanges ranges = new ReportedRanges(context);

    private List<String> takeReports() {
        List<String> reports =
                context.events.stream()
                        .map(RangeReport.class::cast)
                        .map(
                                report ->
                                        report.split().number()
                                                + (report.checkpointed()
                                                        ? " checkpointed"
                                                        : " emitted"))
                        .toList();
        context.events.clear();
        return reports;
    }

    @Test
    void aRangeIsReportedAgainOnlyWhenACheckpointThatContainsItCompletes() {
        ranges.add(Splits.finishedRange(0));
        ranges.snapshot(1);
        ranges.add(Splits.finishedRange(1));
        ranges.snapshot(2);
        ranges.add(Splits.finishedRange(2));
        assertThat(takeReports()).containsExactly("0 emitted", "1 emitted", "2 emitted");

        ranges.checkpointCompleted(1);
        assertThat(takeReports()).containsExactly("0 checkpointed");
        // Flink may skip the notice of checkpoint 2.
        ranges.snapshot(3);
        ranges.checkpointCompleted(3);
        assertThat(takeReports()).containsExactly("1 checkpointed", "2 checkpointed");
    }

    @Test
    void aRangeStaysInTheStateUntilTheEnumeratorOrTheStreamHasIt() {
        ranges.add(Splits.finishedRange(0));
        ranges.add(Splits.finishedRange(1));
        ranges.snapshot(1);
        ranges.checkpointCompleted(1);
        ranges.forget(Splits.range(0).splitId());
        assertThat(ranges.snapshot(2)).extracting(RangeSplit::number).containsExactly(1);
        ranges.forgetChannel("default");
        assertThat(ranges.snapshot(3)).isEmpty();
    }

    @Test
    void restoredRangesAreGivenBackOnceTheReaderHasStarted() {
        ranges.restore(Splits.range(4));
        assertThat(takeReports()).isEmpty();
        ranges.start();
        assertThat(takeReports()).containsExactly("4 checkpointed");
        assertThat(ranges.snapshot(1)).hasSize(1);
    }
}
