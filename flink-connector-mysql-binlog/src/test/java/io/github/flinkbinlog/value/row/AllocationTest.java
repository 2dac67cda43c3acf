package io.github.flinkbinlog.value.row;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.TypeCode;
import io.github.flinkbinlog.value.charset.Collation;
import java.lang.management.ManagementFactory;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class AllocationTest {
    private static final int ROWS = 20_000;

    /** Counts, so that the reading has an effect. */
    private static final class Counter implements CellVisitor {
        private long cells;

        @Override
        public void nullValue() {
            cells++;
        }

        @Override
        public void integer(long value) {
            cells++;
        }

        @Override
        public void decimal(long unscaled) {
            cells++;
        }

        @Override
        public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
            cells++;
        }

        @Override
        public void text(byte[] utf8, int offset, int length) {
            cells++;
        }
    }

    @Test
    void theUsualTypesAreReadWithNoAllocation() {
        List<LoggedType> logged =
                List.of(
                        new LoggedType(TypeCode.LONG, 0),
                        new LoggedType(TypeCode.LONG, 0),
                        new LoggedType(TypeCode.DECIMAL, 4 << 8 | 2),
                        new LoggedType(TypeCode.DATETIME, 0),
                        new LoggedType(TypeCode.VARCHAR, 10),
                        new LoggedType(TypeCode.STRING, TypeCode.SET << 8 | 1));
        List<ColumnType> types =
                logged.stream()
                        .map(
                                type ->
                                        type.toColumnType(
                                                false,
                                                Collation.defaultOf("latin1"),
                                                List.of("a", "b")))
                        .toList();
        byte[] image =
                HexFormat.of()
                        .parseHex("01" + "07000000" + "8c32" + "99ac064146" + "0261e9" + "03");
        var row = new LoggedRow(logged, types, "8.0.31");
        var in = new ByteCursor(image);
        var counter = new Counter();
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

        long allocated = 0;
        // The first pass loads classes and makes the row's buffers.
        for (int pass = 0; pass < 2; pass++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < ROWS; i++) {
                in.reset(image, 0, image.length);
                row.next(in);
                for (int column = 0; column < types.size(); column++) {
                    row.read(column, counter);
                }
            }
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }

        assertThat(counter.cells).isEqualTo(2L * ROWS * types.size());
        assertThat(allocated).as("bytes for %d rows", ROWS).isLessThan(ROWS);
    }
}
