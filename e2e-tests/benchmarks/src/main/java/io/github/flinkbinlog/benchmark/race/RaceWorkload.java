package io.github.flinkbinlog.benchmark.race;

import static io.github.flinkbinlog.benchmark.race.OrderTables.BULK_ROWS;
import static io.github.flinkbinlog.benchmark.race.OrderTables.insert;

import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.position.FilePosition;
import java.util.List;
import java.util.Locale;

/** What the server contains before a job starts. */
enum RaceWorkload {
    /** Inserts and updates of 1,000 rows each. */
    BULK(1) {
        @Override
        JobInput writeTo(OrderTables tables, Scale scale) {
            return insertAndUpdate(tables, scale.count(1000), BULK_ROWS);
        }
    },

    /** Transactions of one row each. */
    OLTP(1) {
        @Override
        JobInput writeTo(OrderTables tables, Scale scale) {
            return insertAndUpdate(tables, scale.count(200_000), 1);
        }
    },

    /** A table that has one row in a hundred of the log. */
    QUIET(1) {
        @Override
        JobInput writeTo(OrderTables tables, Scale scale) {
            // This engine logs the rows as any other does, but does not store them.
            tables.execute("CREATE TABLE busy (" + Orders.SERVER_COLUMNS + ") ENGINE = BLACKHOLE");
            int rounds = scale.count(2000);
            FilePosition start =
                    tables.repeat(rounds, List.of(insert("busy", 990), insert("t0", 10)));
            return JobInput.backlog(tables, start, 10L * rounds);
        }
    },

    /** A table's present rows. */
    SNAPSHOT(1) {
        @Override
        JobInput writeTo(OrderTables tables, Scale scale) {
            int rounds = scale.count(2000);
            tables.repeat(rounds, List.of(insert("t0", BULK_ROWS)));
            return JobInput.snapshot(tables, (long) BULK_ROWS * rounds);
        }
    },

    /** Transactions of four rows, which take the tables in turn. */
    MANY(20) {
        @Override
        JobInput writeTo(OrderTables tables, Scale scale) {
            List<String> inserts = tables.names().stream().map(name -> insert(name, 4)).toList();
            int rounds = scale.count(100_000 / inserts.size());
            return JobInput.backlog(tables, tables.repeat(rounds, inserts), 4L * rounds);
        }
    };

    private final int tableCount;

    RaceWorkload(int tableCount) {
        this.tableCount = tableCount;
    }

    int tableCount() {
        return tableCount;
    }

    abstract JobInput writeTo(OrderTables tables, Scale scale);

    /** Each row makes three records, since an update is two. */
    private static JobInput insertAndUpdate(OrderTables tables, int rounds, int rows) {
        String update = "UPDATE t0 SET items = items + 1 WHERE id >= turn * " + rows;
        FilePosition start = tables.repeat(rounds, List.of(insert("t0", rows), update));
        return JobInput.backlog(tables, start, 3L * rows * rounds);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
