package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.source.split.BinlogSplit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class WatermarkOutputsTest {
    private final List<String> activated = new ArrayList<>();
    private final Semaphore wakes = new Semaphore(0);
    private final WatermarkOutputs<String> outputs = new WatermarkOutputs<>(true, wakes::release);
    private final Output reader = new Output("reader");

    /** An idle timeout can be shorter than the time between the last row and the hold's end. */
    @Test
    void anOutputWhoseLastRowCameJustBeforeTheHoldEndedIsMarkedActiveLater()
            throws InterruptedException {
        BinlogSplit stream = Splits.stream("a", 1);
        outputs.splitAdded(stream);
        outputs.update(reader, List.of(stream), true);
        outputs.outputFor(
                new RecordBatch<>(
                        stream,
                        List.of("row"),
                        new long[1],
                        1,
                        RecordBatch.NO_TIME,
                        0,
                        RecordBatch.Ending.CHECKPOINT_ALLOWED),
                reader);

        outputs.update(reader, List.of(stream), false);
        while (!activated.contains(stream.splitId())) {
            wakes.acquire();
            outputs.update(reader, List.of(stream), false);
        }

        assertThat(activated).containsOnlyOnce(stream.splitId());
    }

    /** Notes the names of the outputs that are marked active. */
    private final class Output implements ReaderOutput<String> {
        private final String name;

        Output(String name) {
            this.name = name;
        }

        @Override
        public void collect(String record) {}

        @Override
        public void collect(String record, long timestamp) {}

        @Override
        public void emitWatermark(Watermark watermark) {}

        @Override
        public void markIdle() {}

        @Override
        public void markActive() {
            activated.add(name);
        }

        @Override
        public SourceOutput<String> createOutputForSplit(String splitId) {
            return new Output(splitId);
        }

        @Override
        public void releaseOutputForSplit(String splitId) {}
    }
}
