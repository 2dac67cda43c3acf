package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.source.format.JsonFormat;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.testing.LogBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.core.io.InputStatus;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The reader with its real fetching threads, on files, driven as Flink's task drives it. */
@Timeout(60)
class BinlogSourceReaderTest {
    private static final int TRANSACTIONS = 300;
    private static final int ROWS = 70;

    private final FakeReaderContext context = new FakeReaderContext();
    private final Output output = new Output();
    private BinlogSourceReader<String> reader;
    @TempDir Path folder;

    @BeforeEach
    void writeLogs() throws IOException {
        for (String channel : List.of("a", "b")) {
            LogBuilder log = LogBuilder.mysql();
            for (int number = 1; number <= TRANSACTIONS; number++) {
                int[] values = IntStream.range(number * ROWS, (number + 1) * ROWS).toArray();
                log.gtid(number).query("BEGIN").tableMap(channel).writeRows(values).xid(number);
            }
            log.writeTo(Files.createDirectory(folder.resolve(channel)).resolve("binlog.000001"));
        }
    }

    @AfterEach
    void closeReader() throws Exception {
        reader.close();
    }

    private static StreamSplit stream(String channel) {
        LogOffset start = LogOffset.startOf(FileBinlog.IDENTITY, "binlog.000001");
        SchemaState none = SchemaState.empty(new TableFilter("shop", ".*"));
        return StreamSplit.last(channel, new ResumeState(start, none, List.of()), null);
    }

    private void restore(List<BinlogSplit> splits, int wholeRecords) {
        Map<String, String> options =
                Map.of(
                        "channels",
                        "a;b",
                        "channels.a.path",
                        folder.resolve("a").toString(),
                        "channels.b.path",
                        folder.resolve("b").toString(),
                        "scan.whole-transactions.max-records",
                        "" + wholeRecords);
        reader =
                new BinlogSourceReader<>(
                        context, Splits.settings(options), new JsonFormat(MessageFormat.MESSAGE));
        reader.addSplits(splits);
        reader.start();
        reader.notifyNoMoreSplits();
    }

    /** Polls until the condition holds between two polls, or the input ends. */
    private void pollUntil(BooleanSupplier condition) throws Exception {
        while (!condition.getAsBoolean()) {
            InputStatus status = reader.pollNext(output);
            if (status == InputStatus.END_OF_INPUT) {
                return;
            } else if (status == InputStatus.NOTHING_AVAILABLE) {
                reader.isAvailable().get();
            }
        }
    }

    private long recordsOf(String table) {
        return output.records.stream()
                .filter(json -> json.contains("\"table\":\"" + table + "\""))
                .count();
    }

    @Test
    void noPollEndsInsideATransactionOfEitherChannel() throws Exception {
        restore(List.of(stream("a"), stream("b")), ROWS);
        Set<Integer> counts = new HashSet<>();
        pollUntil(() -> counts.add(output.records.size()) && output.records.size() % ROWS != 0);
        assertThat(output.records).hasSize(2 * TRANSACTIONS * ROWS);
        assertThat(counts).as("places for a checkpoint").hasSizeGreaterThan(20);
    }

    @Test
    void aCheckpointInsideALargerTransactionResumesAtTheNextRow() throws Exception {
        restore(List.of(stream("a")), 10);
        pollUntil(() -> output.records.size() % ROWS != 0);
        assertThat(output.records.size()).isLessThan(TRANSACTIONS * ROWS);
        List<BinlogSplit> state = reader.snapshotState(1);
        reader.close();

        restore(state, 10);
        pollUntil(() -> false);
        assertThat(new HashSet<>(output.records))
                .hasSameSizeAs(output.records)
                .hasSize(TRANSACTIONS * ROWS);
    }

    @Test
    void alignmentPausesOneChannelWhileTheOtherGoesOn() throws Exception {
        restore(List.of(stream("a"), stream("b")), 0);
        pollUntil(() -> !output.records.isEmpty() && output.open.equals(Set.of("a/-1", "b/-1")));
        reader.pauseOrResumeSplits(List.of("a/-1"), List.of());
        long atPause = recordsOf("a");
        pollUntil(() -> !output.open.contains("b/-1"));
        assertThat(recordsOf("a")).isEqualTo(atPause).isLessThan(TRANSACTIONS * ROWS);
        reader.pauseOrResumeSplits(List.of(), List.of("a/-1"));
        pollUntil(() -> false);
        assertThat(output.records).hasSize(2 * TRANSACTIONS * ROWS);
    }

    @Test
    void aFetchersFailureFailsTheTaskAndNamesItsChannel() throws Exception {
        Files.delete(folder.resolve("b/binlog.000001"));
        restore(List.of(stream("a"), stream("b")), 0);
        assertThatThrownBy(() -> pollUntil(() -> false)).hasMessageStartingWith("Channel b: ");
    }

    @Test
    void theStateOfAChannelThatIsNoLongerDeclaredIsDropped() throws Exception {
        restore(List.of(stream("gone")), 0);
        assertThat(reader.snapshotState(1)).isEmpty();
        assertThat(reader.pollNext(output)).isEqualTo(InputStatus.END_OF_INPUT);
    }

    /** Keeps the records, and the names of the outputs that are open. */
    private static final class Output implements ReaderOutput<String> {
        private final List<String> records = new ArrayList<>();
        private final Set<String> open = new HashSet<>();

        @Override
        public void collect(String record) {
            records.add(record);
        }

        @Override
        public void collect(String record, long timestamp) {
            collect(record);
        }

        @Override
        public void emitWatermark(Watermark watermark) {}

        @Override
        public void markIdle() {}

        @Override
        public void markActive() {}

        @Override
        public SourceOutput<String> createOutputForSplit(String splitId) {
            open.add(splitId);
            return this;
        }

        @Override
        public void releaseOutputForSplit(String splitId) {
            assertThat(open.remove(splitId)).isTrue();
        }
    }
}
