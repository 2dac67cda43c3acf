package io.github.flinkbinlog.source.split;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.Anchor;
import io.github.flinkbinlog.change.LogOffset;
import io.github.flinkbinlog.change.Progress;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.Schemas;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Coverage;
import io.github.flinkbinlog.snapshot.Key;
import io.github.flinkbinlog.snapshot.KeyColumn;
import io.github.flinkbinlog.snapshot.Piece;
import io.github.flinkbinlog.snapshot.Range;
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
        List<Range> ranges = new ArrayList<>();
        TableKey key = new TableKey(List.of(new KeyColumn("id", KeyColumn.Order.NUMBER, "")));
        for (int i = 0; i < 14_096; i++) {
            boolean big = i < 4096;
            Key upTo = big && i < 4095 ? new Key(List.of("" + i * 244_140L)) : null;
            ranges.add(
                    new Range(
                            new TableId("shop", big ? "big" : "t" + i),
                            key,
                            null,
                            upTo,
                            List.of(new Piece(upTo, offset(i))),
                            0,
                            0,
                            true));
        }
        Progress start =
                new Progress(offset(0), Schemas.empty(new TableFilter("shop", ".*")), List.of());
        BinlogSplitSerializer serializer = new BinlogSplitSerializer();
        byte[] bytes =
                serializer.serialize(
                        StreamSplit.last("default", start, null)
                                .withSnapshot(Coverage.NONE.with(ranges), List.of()));
        assertThat(bytes.length).isLessThan(500_000);
        assertThat(serializer.serialize(serializer.deserialize(serializer.getVersion(), bytes)))
                .isEqualTo(bytes);
    }

    private static LogOffset offset(int step) {
        String uuid = "3e11fa47-71ca-11e1-9e33-c80aa9429562";
        return new LogOffset(
                uuid,
                new FilePosition("binlog.000007", 1000 + step * 7919L),
                new Anchor(step * 7919L, new Random(step).nextInt()),
                GtidSet.parse(uuid + ":1-" + (1 + step * 31)),
                true,
                false,
                Map.of());
    }
}
