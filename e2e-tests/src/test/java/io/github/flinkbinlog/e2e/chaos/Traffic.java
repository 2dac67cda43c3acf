package io.github.flinkbinlog.e2e.chaos;

import static io.github.flinkbinlog.e2e.job.FoldedRows.LEDGER;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Writers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** A database with some tables and a ledger, and the writes and DDL that run on it. */
final class Traffic implements AutoCloseable {
    private static final Set<String> KINDS = Set.of("t_skewed", "t_text", "t_enum");
    private static final int WIDEST_PAYLOAD = 2_000;

    /** Well over what a shared dump, the reader and Flink's buffers together queue for a table. */
    private static final int FLOOD_BYTES = 16 << 20;

    private static final String LEDGER_ENTRY =
            "INSERT %1$s (k, u, v) SELECT MAX(u) + 1, MAX(u) + 1, 0 FROM %1$s".formatted(LEDGER);

    private final ServerPair servers;
    private final Random seeds;
    private final String database;
    private final int rowsPerTable;
    private final List<KeyedTable> tables;
    private @Nullable Writers writers;

    Traffic(ServerPair servers, List<KeyedTable> tables, int rowsPerTable, long seed) {
        this.tables = tables;
        this.rowsPerTable = rowsPerTable;
        this.servers = servers;
        this.seeds = new Random(seed);
        database = servers.primary().newDatabase();
        tables.forEach(table -> create(table, rowsPerTable));
        create(keyedByNumber(LEDGER, ""), 1);
        resume();
    }

    /** So many tables for each of three kinds of key. */
    static List<KeyedTable> variedKeys(Flavor flavor, int tablesOfEachKind) {
        List<KeyedTable> tables = new ArrayList<>();
        for (KeyedTable kind : KeyedTable.allKinds(flavor)) {
            for (int i = 0; i < tablesOfEachKind && KINDS.contains(kind.name()); i++) {
                tables.add(kind.named(kind.name() + i, ""));
            }
        }
        return tables;
    }

    /** A table whose primary key is {@code u}, as a repairing job declares it. */
    static KeyedTable keyedByNumber(String name, String tableOptions) {
        return KeyedTable.of(name, "k INT NOT NULL, PRIMARY KEY (u)", "#")
                .named(name, tableOptions);
    }

    private void create(KeyedTable table, int rows) {
        table.create(servers.primary(), database, rows);
        String columns =
                " ADD payload VARBINARY(%d) NOT NULL DEFAULT 'x', ADD unread INT"
                        .formatted(WIDEST_PAYLOAD);
        servers.primary().executeIn(database, "ALTER TABLE " + table.name() + columns);
    }

    String database() {
        return database;
    }

    /** How many rows the tables had at first. */
    int firstRows() {
        return tables.size() * rowsPerTable;
    }

    List<String> tableNames() {
        return Stream.concat(tables.stream().map(KeyedTable::name), Stream.of(LEDGER)).toList();
    }

    /** Any but the ledger. */
    String anyTable(Random random) {
        return tables.get(random.nextInt(tables.size())).name();
    }

    /** An entry that is logged after everything that has been written so far. */
    long nextLedgerEntry() {
        String select = "SELECT MAX(u) + 1 FROM " + database + "." + LEDGER;
        return Long.parseLong(servers.primary().queryValue(select));
    }

    /** Logs many bytes for one table, and leaves its rows small again. */
    void flood(String table) {
        String update = "UPDATE " + table + " SET v = v + 1, payload = REPEAT('x', %d)";
        int updates = FLOOD_BYTES / (2 * rowsPerTable * WIDEST_PAYLOAD) + 1;
        List<String> statements =
                new ArrayList<>(Collections.nCopies(updates, update.formatted(WIDEST_PAYLOAD)));
        statements.add(update.formatted(1));
        servers.primary().executeIn(database, statements.toArray(String[]::new));
    }

    /** Does something that the writers must not disturb, or would not survive. */
    void pauseFor(Runnable action) throws Exception {
        pause();
        action.run();
        resume();
    }

    void resume() {
        writers = new Writers(servers.primary(), database, seeds.nextLong(), this::statement);
    }

    /** Stops the writers, and logs a last entry: who has that has read everything. */
    void pause() throws Exception {
        close();
        servers.primary().executeIn(database, LEDGER_ENTRY);
    }

    private String statement(Random random) {
        // The replica and the rate-limited job must be able to catch up.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(25));
        KeyedTable table = tables.get(random.nextInt(tables.size()));
        int dice = random.nextInt(400);
        if (dice < 2) {
            return "ALTER TABLE " + table.name() + " " + alteration(random);
        } else if (dice < 3) {
            return "FLUSH LOCAL BINARY LOGS";
        } else if (dice < 6) {
            // Long enough for checkpoints and faults to fall inside it.
            return "UPDATE %s SET v = v + 1, payload = '%d' WHERE u %% 16 = %d"
                    .formatted(table.name(), random.nextInt(1000), 2 * random.nextInt(8));
        }
        return dice < 80 ? LEDGER_ENTRY : table.change(random, rowsPerTable);
    }

    /** No table map shows that u and v traded places, so a stale definition gives wrong rows. */
    private static String alteration(Random random) {
        return switch (random.nextInt(4)) {
            case 0 -> "MODIFY v BIGINT NOT NULL AFTER u";
            case 1 -> "MODIFY u BIGINT NOT NULL AFTER v";
            case 2 -> "DROP unread, ADD unread BIGINT FIRST";
            default -> "DROP unread, ADD unread VARCHAR(9)";
        };
    }

    @Override
    public void close() throws Exception {
        if (writers != null) {
            writers.close();
            writers = null;
        }
    }
}
