package io.github.flinkbinlog.source.split;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.snapshot.EmittedRange;
import io.github.flinkbinlog.snapshot.KeyColumn;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RowKey;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.snapshot.TableKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StateSerializerTest {
    @Test
    void stateFromANewerVersionIsRefusedByName() {
        BinlogSplitSerializer serializer = new BinlogSplitSerializer();
        assertThatThrownBy(() -> serializer.deserialize(serializer.getVersion() + 1, new byte[0]))
                .hasMessageContainingAll(
                        "format version " + (serializer.getVersion() + 1),
                        "newer mysql-binlog connector");
    }

    @Test
    void theCoverageOfTenThousandTablesAndABillionRowsStaysSmall() throws IOException {
        List<KeyRange> ranges = new ArrayList<>();
        TableKey key = new TableKey(List.of(new KeyColumn("id", KeyColumn.Order.NUMBER, "")));
        for (int i = 0; i < 14_096; i++) {
            boolean big = i < 4096;
            RowKey upTo = big && i < 4095 ? new RowKey(List.of("" + i * 244_140L)) : null;
            ranges.add(
                    new KeyRange(
                            new TableId("shop", big ? "big" : "t" + i),
                            key,
                            null,
                            upTo,
                            List.of(new EmittedRange(upTo, offset(i))),
                            0,
                            0,
                            true));
        }
        ResumeState start =
                new ResumeState(
                        offset(0), SchemaState.empty(new TableFilter("shop", ".*")), List.of());
        BinlogSplitSerializer serializer = new BinlogSplitSerializer();
        byte[] bytes =
                serializer.serialize(
                        StreamSplit.last("default", start, null)
                                .withCoverage(SnapshotCoverage.NONE.with(ranges)));
        assertThat(bytes.length).isLessThan(500_000);
        assertThat(serializer.serialize(serializer.deserialize(serializer.getVersion(), bytes)))
                .isEqualTo(bytes);
    }

    private static LogOffset offset(int step) {
        String uuid = "3e11fa47-71ca-11e1-9e33-c80aa9429562";
        return new LogOffset(
                uuid,
                new FilePosition("binlog.000007", 1000 + step * 7919L),
                new EventFingerprint(step * 7919L, new Random(step).nextInt()),
                GtidSet.parse(uuid + ":1-" + (1 + step * 31)),
                true,
                false,
                Map.of());
    }
}
