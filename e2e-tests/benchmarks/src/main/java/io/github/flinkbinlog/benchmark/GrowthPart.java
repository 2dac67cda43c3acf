package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.util.function.IntFunction;
import javax.annotation.Nullable;

/** Makes one thing at a time ten times as large, and reports what that costs. */
final class GrowthPart {
    private static final Shape TEN = Shape.mixed(10);

    private final Scale scale;
    private final Report report =
            new Report(
                    "Growth",
                    "Case",
                    "ns a row",
                    "ns a cell",
                    "Against the line above",
                    "Heap, MB",
                    "Checkpoint, kB",
                    "First row, ms");

    private GrowthPart(Scale scale) {
        this.scale = scale;
    }

    static void run(Scale scale) throws Exception {
        GrowthPart part = new GrowthPart(scale);
        try (TestServer server = Dataset.startMySql()) {
            part.rows(server);
            part.transactionSize(server);
            part.columns(server);
            part.gtidIntervals(server);
        }
        // MySQL 8.0 would take minutes to create the tables.
        try (TestServer server =
                TestServer.start(
                        Flavor.MARIADB,
                        "--innodb-buffer-pool-size=1G",
                        "--loose-innodb-file-per-table=0",
                        "--table-definition-cache=20000")) {
            part.tables(server);
        }
    }

    private void rows(TestServer server) throws Exception {
        int rows = scale.count(300_000);
        Dataset few = Workload.of(TEN, rows).writeTo(server);
        // The JVM's first jobs wait for the compiler, which would flatter the ratio.
        Timing.of(streamOf(few), scale);
        double before = measure(label(rows, "rows"), streamOf(few), TEN.width(), null);
        Dataset many = Workload.of(TEN, 10 * rows).writeTo(server);
        measure(label(10 * rows, "rows"), streamOf(many), TEN.width(), before);

        Timing.of(snapshotOf(few), scale);
        before = measure(label(rows, "rows, snapshot"), snapshotOf(few), TEN.width(), null);
        measure(label(10 * rows, "rows, snapshot"), snapshotOf(many), TEN.width(), before);
    }

    private void transactionSize(TestServer server) throws Exception {
        int size = scale.count(10_000);
        compare(server, "rows a transaction", size, Workload.of(TEN, 100 * size)::inTransactionsOf);
    }

    private void columns(TestServer server) throws Exception {
        int rows = scale.count(200_000);
        Query narrow = streamOf(Workload.of(TEN, rows).writeTo(server));
        double before = measure("10 columns", narrow, 10, null);
        Query wide = streamOf(Workload.of(Shape.mixed(100), rows).writeTo(server));
        double whole = measure("100 columns", wide, 100, before);
        measure("2 of the 100 columns", wide.selecting("id, c99"), 100, whole);
    }

    private void gtidIntervals(TestServer server) throws Exception {
        Workload workload = Workload.of(TEN, scale.count(600_000)).inTransactionsOf(20);
        compare(server, "GTID intervals", scale.count(1000), workload::afterGtidIntervals);
    }

    private void tables(TestServer server) throws Exception {
        int tables = scale.count(1000);
        Workload workload = Workload.of(TEN, 600 * tables).inTransactionsOf(20);
        compare(server, "tables, MariaDB", tables, workload::overTables);
    }

    private void compare(TestServer server, String unit, int size, IntFunction<Workload> ofSize)
            throws Exception {
        Query small = streamOf(ofSize.apply(size).writeTo(server));
        double before = measure(label(size, unit), small, TEN.width(), null);
        Query large = streamOf(ofSize.apply(10 * size).writeTo(server));
        measure(label(10 * size, unit), large, TEN.width(), before);
    }

    private static String label(int size, String unit) {
        return Report.text(size) + " " + unit;
    }

    private static Query streamOf(Dataset dataset) {
        return Query.of(dataset.stream(), dataset.ids());
    }

    private static Query snapshotOf(Dataset dataset) {
        return Query.of(dataset.snapshot(), dataset.ids());
    }

    /** Prints a line, and returns its time for each cell in the log. */
    private double measure(String name, Query query, int columns, @Nullable Double before)
            throws Exception {
        Timing timing = Timing.of(query, scale);
        Footprint footprint = Footprint.of(query);
        double nanosPerCell = timing.nanosPerRow() / columns;
        report.row(
                name,
                timing.nanosPerRow(),
                nanosPerCell,
                before == null ? "" : Report.times(nanosPerCell / before),
                footprint.heapBytes() / 1e6,
                footprint.checkpointBytes() / 1e3,
                timing.firstRowMillis());
        return nanosPerCell;
    }
}
