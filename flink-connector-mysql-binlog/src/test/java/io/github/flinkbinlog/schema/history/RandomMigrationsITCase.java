package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.schema.CharsetCompatibility;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.history.RandomMigrations.Migration;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.charset.CharacterSet;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** No random migration, direct or by an online swap, makes a job silently wrong. */
class RandomMigrationsITCase {
    private static final long SEED = Long.getLong("migrations.seed", 1);
    private static final int COUNT = Integer.getInteger("migrations.count", 100);
    private static final boolean VERBOSE = Boolean.getBoolean("migrations.verbose");
    private static final int PER_TABLE = 5;

    private final StopTally tally = new StopTally();
    private final List<String> faults = new ArrayList<>();

    @EveryFlavor
    void aJobStopsOrEqualsSelect(Flavor flavor) throws Exception {
        assumeTrue(System.getProperty("migrations.flavor", flavor.name()).equals(flavor.name()));
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        try (MigrationOracle oracle = new MigrationOracle(server, database);
                RandomMigrations migrations = new RandomMigrations(server, database, SEED)) {
            for (int table = 1; tally.migrations() < COUNT; table++) {
                // Most tables are known from their CREATE TABLE, and some from the server.
                if (table % 5 == 0) {
                    // A new reader scans the current file, so a long run must keep that short.
                    server.execute("FLUSH BINARY LOGS");
                    oracle.restartReader();
                }
                if (table % 7 != 0) {
                    migrations.replaceRows();
                }
                migrateTable(migrations, oracle);
                migrations.replaceTable();
            }
            System.out.printf(
                    "%s, seed %d, %d folds checked: %s",
                    flavor, SEED, oracle.foldsChecked(), tally);
            assertThat(faults).as("seed " + SEED).isEmpty();
            assertThat(oracle.foldsChecked()).isGreaterThan(5 * COUNT);
            assertThat(tally.stopping()).isBetween(COUNT / 4, COUNT * 3 / 4);
        } finally {
            server.execute("DROP DATABASE " + database);
        }
    }

    private void migrateTable(RandomMigrations migrations, MigrationOracle oracle)
            throws IOException, SQLException {
        String step = "CREATE TABLE " + migrations.table();
        try {
            oracle.afterWrites(migrations.table());
            for (int i = 0; i < PER_TABLE && tally.migrations() < COUNT; i++) {
                TableDefinition before = migrations.table();
                Migration migration = migrations.migrate();
                if (migration == null) {
                    return;
                }
                step = migration + "\n  of " + before;
                List<MigrationOracle.Stop> stops = oracle.afterMigration(migrations.table());
                List<String> needless = tally.add(before, migrations.table(), stops);
                if (VERBOSE && !needless.isEmpty()) {
                    System.out.println("Needless: " + needless + " " + step);
                }
                if (migration.alter().contains("CONVERT TO")
                        && mayHaveInvalidLabels(before, migrations.table())) {
                    note(oracle.takeFaults(), step);
                    oracle.endJobs();
                    return;
                }
                migrations.replaceRows();
                oracle.afterWrites(migrations.table());
                note(oracle.takeFaults(), step);
            }
        } catch (BinlogException definitionIsWrong) {
            note(List.of(String.valueOf(definitionIsWrong.getMessage())), step);
            oracle.restartReader();
        }
    }

    /**
     * CONVERT TO keeps the bytes of labels, which then may be no valid text. The server itself
     * changes such labels at the next ALTER.
     */
    private static boolean mayHaveInvalidLabels(TableDefinition before, TableDefinition after) {
        return labelCharsets(after).anyMatch(charset -> CharsetCompatibility.minBytes(charset) > 1)
                || labelCharsets(before).anyMatch(charset -> charset.name().equals("sjis"));
    }

    private static Stream<CharacterSet> labelCharsets(TableDefinition table) {
        return table.columns().stream()
                .map(Column::type)
                .filter(type -> type.kind().hasLabels() && type.collation() != null)
                .map(type -> type.collation().charset());
    }

    private void note(List<String> found, String step) {
        if (!found.isEmpty()) {
            faults.add(found + "\n  after " + step + "\n");
        }
    }
}
