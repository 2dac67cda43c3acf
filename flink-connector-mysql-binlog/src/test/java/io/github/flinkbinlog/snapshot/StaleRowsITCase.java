package io.github.flinkbinlog.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.Row;
import java.util.ArrayList;
import java.util.List;

class StaleRowsITCase {
    @EveryFlavor
    void onlyKeysThatAreGoneFromTheSnapshotAreRetractedAlsoInLittleMemory(Flavor flavor)
            throws Exception {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        KeyedTable.PLAIN.create(server, db, 60);
        server.executeIn(db, "CREATE TABLE before_ LIKE t", "INSERT INTO before_ SELECT * FROM t");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            ResumeState start = StartLocator.beforeSnapshot(log, new TableFilter(db, "t"));
            server.executeIn(
                    db,
                    "DELETE FROM t WHERE k % 6 = 0",
                    "INSERT INTO t SELECT * FROM before_ WHERE k % 12 = 0",
                    "UPDATE t SET k = k + 1 WHERE k % 6 = 2",
                    "UPDATE t SET v = 1");
            List<String> gone =
                    server
                            .query(
                                    "SELECT k FROM %1$s.before_ WHERE k NOT IN (SELECT k FROM %1$s.t)"
                                            .formatted(db))
                            .stream()
                            .map(row -> row.get(0))
                            .toList();
            KeyRange range =
                    RangePlanner.whole(start.schemas().captured().get(0)).finished(log.end());
            // The stream emits this by itself.
            server.executeIn(db, "DELETE FROM t");

            for (long maxBytes : new long[] {1 << 20, 3000}) {
                Retractions retractions = new Retractions(range.key(), new ArrayList<>());
                new StaleRows(
                                SnapshotCoverage.NONE.with(List.of(range)),
                                false,
                                maxBytes,
                                retractions)
                        .retract(log, start);
                assertThat(retractions.keys())
                        .hasSize(30)
                        .containsExactlyInAnyOrderElementsOf(gone);
            }
        }
    }

    private record Retractions(TableKey key, List<String> keys) implements StaleRows.Output {
        @Override
        public Object declaredKey(Change change, Row image, Row unchanged) {
            return null;
        }

        @Override
        public boolean keepsRows(LoggedStatement statement) {
            return true;
        }

        @Override
        public void leftOut(TableId table, BinlogException cause) {
            throw cause;
        }

        @Override
        public void emit(Change insert, Change delete, Transaction transaction) {
            assertThat(insert.after()).isSameAs(delete.before());
            keys.addAll(new KeyReader(key, insert.table()).read(insert.after(), null).parts());
        }
    }
}
