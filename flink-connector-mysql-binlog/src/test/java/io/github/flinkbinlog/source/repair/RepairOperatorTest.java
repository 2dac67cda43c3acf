package io.github.flinkbinlog.source.repair;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.source.config.RepairSettings;
import io.github.flinkbinlog.source.format.RepairConverter;
import io.github.flinkbinlog.source.format.row.FakeChange;
import io.github.flinkbinlog.source.format.row.Formats;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import io.github.flinkbinlog.source.format.row.RepairRecordFormat;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.types.RowKind;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Which rows a sweep spares, and what follows the retraction of a key that two origins have. */
class RepairOperatorTest {
    private static final TableDefinition TABLE =
            Formats.table(ColumnType.of(ColumnType.Kind.BIGINT));
    private static final RowDataFormat FORMAT =
            Formats.format(Changelog.ALL, List.of("c0"), "BIGINT");

    private final List<byte[]> unsent = new ArrayList<>();
    private final Collector<byte[]> source = new ListCollector<>(unsent);
    private RepairConverter converter;
    private KeyedOneInputStreamOperatorTestHarness<Integer, byte[], RowData> operator;

    @BeforeEach
    void keepTheRowsOneToThree() throws Exception {
        converter = converterOf("default");
        operator = newOperator();
        operator.open();
        for (long id = 1; id <= 3; id++) {
            converter.change(insert(id), source);
        }
        assertThat(emitted()).containsExactly("+I 1", "+I 2", "+I 3");
    }

    @AfterEach
    void close() throws Exception {
        operator.close();
    }

    @Test
    void unchangedRowsAreRememberedThroughARestore() throws Exception {
        find(1, 1);
        assertThat(emitted()).isEmpty();
        restore();
        find(1, 3);
        sweep(1);

        assertThat(emitted()).containsExactly("-D 2");
    }

    @Test
    void anEarlierComparisonSparesNoRow() throws Exception {
        find(1, 1, 2, 3);
        sweep(1);
        find(2, 2);
        sweep(2);

        assertThat(emitted()).containsExactlyInAnyOrder("-D 1", "-D 3");
    }

    @Test
    void aMarkerThatIsRepeatedOrLateRetractsNothingMore() throws Exception {
        find(1, 1);
        find(2, 2, 3);
        sweep(2);
        assertThat(emitted()).containsExactly("-D 1");

        sweep(2);
        sweep(1);
        assertThat(emitted()).isEmpty();
    }

    @Test
    void moreKeysThanAreGatheredInMemoryAreSpared() throws Exception {
        long[] ids = IntStream.rangeClosed(2, 150_000).asLongStream().toArray();
        find(1, ids);
        assertThat(emitted()).hasSize(ids.length - 2);
        find(2, ids);
        sweep(2);

        assertThat(emitted()).containsExactly("-D 1");
    }

    @Test
    void twoChannelsMayCompareAtOnce() throws Exception {
        RepairConverter other = converterOf("other");
        other.change(insert(4), source);
        other.change(insert(5), source);
        assertThat(emitted()).containsExactly("+I 4", "+I 5");

        other.generation(1);
        find(1, 1);
        other.rereadRow(insert(4), source);
        find(1, 3);
        assertThat(emitted()).isEmpty();
        restore();
        sweep(1);
        assertThat(emitted()).containsExactly("-D 2");
        other.rereadFinished(comparison(1), source);
        assertThat(emitted()).containsExactly("-D 5");
    }

    /** Its first origin never showed that it was gone, so its return is no difference there. */
    @Test
    void aRowThatMovesAwayAndBackIsEmittedAfterItsRetraction() throws Exception {
        RepairConverter other = converterOf("other");
        other.change(insert(1), source);
        find(1, 1, 2, 3);
        sweep(1);
        assertThat(emitted()).containsExactly("+I 1");
        restore();

        other.rereadFinished(comparison(1), source);
        assertThat(emitted()).containsExactly("-D 1", "-U 1", "+U 1");
        sweep(2);
        assertThat(emitted()).containsExactlyInAnyOrder("-D 1", "-D 2", "-D 3");
    }

    @Test
    void aLoggedChangeDoesNotOvertakeAGatheredRow() throws Exception {
        gatherTheNewRow(4);
        converter.change(new FakeChange(TABLE, insert(4).after(), null), source);
        assertThat(sendAndTakeOutput()).containsExactly("+I 4", "-D 4");
    }

    @Test
    void gatheredRowsAreEmittedBeforeABarrier() throws Exception {
        gatherTheNewRow(4);
        operator.prepareSnapshotPreBarrier(1);
        assertThat(sendAndTakeOutput()).containsExactly("+I 4");
    }

    @Test
    void gatheredRowsAreEmittedBeforeAWatermark() throws Exception {
        gatherTheNewRow(4);
        operator.processWatermark(7);
        assertThat(operator.getOutput())
                .hasExactlyElementsOfTypes(StreamRecord.class, Watermark.class);
    }

    @Test
    void gatheredRowsAreEmittedWhenNoMoreInputComes() throws Exception {
        for (int second = 1; second <= 2; second++) {
            gatherTheNewRow(3 + second);
            operator.setProcessingTime(1000L * second);
            assertThat(sendAndTakeOutput()).containsExactly("+I " + (3 + second));
        }
    }

    @Test
    void rowsAreNotGatheredWhileTheyDiffer() throws Exception {
        gatherTheNewRow(4);
        operator.prepareSnapshotPreBarrier(1);
        find(1, 5, 6);
        assertThat(sendAndTakeOutput()).containsExactly("+I 4", "+I 5", "+I 6");
    }

    /** A row is gathered if the one before it was unchanged. */
    private void gatherTheNewRow(long id) throws Exception {
        find(1, 1, id);
        assertThat(sendAndTakeOutput()).isEmpty();
    }

    private RepairConverter converterOf(String channel) throws Exception {
        return (RepairConverter)
                new RepairRecordFormat(FORMAT, new RepairSettings(null))
                        .open(channel, getClass().getClassLoader());
    }

    private static Reread comparison(long generation) {
        return Reread.of(TABLE.id(), Reread.Purpose.AT_ONCE, "a test").withGeneration(generation);
    }

    private static FakeChange insert(long id) {
        Row row = FakeChange.row(FakeChange.integer(id));
        return new FakeChange(TABLE, null, row);
    }

    private void find(long generation, long... ids) throws Exception {
        converter.generation(generation);
        for (long id : ids) {
            converter.rereadRow(insert(id), source);
        }
    }

    private void sweep(long generation) throws Exception {
        converter.rereadFinished(comparison(generation), source);
    }

    /** Sends the source's records, and lets the operator finish the sweeps that it has put off. */
    private List<String> emitted() throws Exception {
        send();
        operator.getOperator().finish();
        return sendAndTakeOutput();
    }

    private void send() throws Exception {
        for (byte[] record : unsent) {
            operator.processElement(new StreamRecord<>(record, 0));
        }
        unsent.clear();
    }

    private List<String> sendAndTakeOutput() throws Exception {
        send();
        List<String> rows =
                operator.extractOutputValues().stream().map(RepairOperatorTest::text).toList();
        operator.getOutput().clear();
        return rows;
    }

    private static String text(RowData row) {
        RowKind kind = row.getRowKind();
        return kind.shortString() + " " + row.getLong(0);
    }

    private void restore() throws Exception {
        OperatorSubtaskState state = operator.snapshot(1, 0);
        operator.close();
        operator = newOperator();
        operator.initializeState(state);
        operator.open();
    }

    private static KeyedOneInputStreamOperatorTestHarness<Integer, byte[], RowData> newOperator()
            throws Exception {
        var harness =
                new KeyedOneInputStreamOperatorTestHarness<Integer, byte[], RowData>(
                        new RepairOperator(FORMAT, true), RepairRecord::bucket, Types.INT);
        harness.setup(((InternalTypeInfo<RowData>) FORMAT.producedType()).toRowSerializer());
        return harness;
    }
}
