package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.BinlogArchive;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Flink jobs outlive the purging of their server's log, given {@code archive.path}. */
class ArchivedLogITCase {
    private static final int ROWS = 20_000;

    @TempDir Path folder;

    private void archiveAndPurge(TestServer server) throws IOException {
        new BinlogArchive(folder.resolve("archive")).copyFrom(server);
        BinlogArchive.purge(server);
    }

    @ParameterizedTest(name = "{0}")
    @EnumSource(names = {"MYSQL_57", "MARIADB"})
    void aJobGoesThroughTheArchiveInMidSnapshotAtARestoreAndAtAReconnect(Flavor flavor)
            throws Exception {
        try (TestServer server = TestServer.start(flavor);
                TcpProxy proxy = TcpProxy.to(server.address())) {
            String db = server.newDatabase();
            KeyedTable.PLAIN.create(server, db, ROWS);
            try (Mirror mirror =
                    new Mirror(server, db, "t")
                            .hosts(proxy.address())
                            .option("scan.incremental.snapshot.chunk.size", 2000)
                            .pace(5000)) {
                // The rest of the snapshot contains the update, and its first part does not.
                String inSnapshot = mirror.start().awaitRecords(1000).stop(folder);
                server.executeIn(db, "UPDATE t SET v = v + 1");
                archiveAndPurge(server);
                server.executeIn(db, "DELETE FROM t WHERE u % 100 = 0");
                assertThat(mirror.proceed().restore(inSnapshot, 1).awaitFailure())
                        .contains("has purged", "'archive.path'");
                mirror.option("archive.path", folder.resolve("archive").toUri() + "binlog.*");
                String caughtUp =
                        mirror.restore(inSnapshot, 1).awaitEqualTo(server, db, "t").stop(folder);

                long inTheUpdate = mirror.records() + 1000;
                server.executeIn(db, "UPDATE t SET v = v + 1");
                archiveAndPurge(server);
                String inArchive =
                        mirror.pace(5000)
                                .restore(caughtUp, 1)
                                .awaitRecords(inTheUpdate)
                                .stop(folder);
                server.executeIn(db, "DELETE FROM t WHERE u % 100 = 1");
                archiveAndPurge(server);
                mirror.proceed().restore(inArchive, 1).awaitEqualTo(server, db, "t");

                proxy.refuse();
                proxy.cut();
                server.executeIn(db, "DELETE FROM t WHERE u % 100 = 2");
                archiveAndPurge(server);
                server.executeIn(db, "DELETE FROM t WHERE u % 100 = 3");
                proxy.redirect(server.address());
                mirror.awaitEqualTo(server, db, "t");
            }
        }
    }

    @Test
    void aCatalogsTableAndAChannelStartInTheArchive() throws IOException {
        try (TestServer server =
                TestServer.start(Flavor.MYSQL_80, "--binlog-transaction-compression=ON")) {
            String db = server.newDatabase();
            server.executeIn(db, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
            FilePosition start = server.endPosition();
            server.executeIn(db, "INSERT INTO t VALUES (2), (3)");
            archiveAndPurge(server);
            server.executeIn(db, "INSERT INTO t VALUES (4)");
            SqlTable table = SqlTable.of(server, db, "t", "id INT").from(start).bounded();
            Path archive = folder.resolve("archive");

            TableEnvironment tables = FlinkCluster.tables();
            SqlTable catalog =
                    table.without("connector", "database-name", "table-name")
                            .with("type", "mysql-binlog")
                            .with("archive.path", archive);
            tables.executeSql("CREATE CATALOG live " + SqlTable.withClause(catalog.options()));
            try (RunningQuery ofCatalog =
                            RunningQuery.start(tables, "SELECT * FROM live." + db + ".t");
                    RunningQuery ofChannel =
                            table.with("channels", "eu")
                                    .with("channels.eu.archive.path", archive)
                                    .start()) {
                assertThat(ofCatalog.awaitEnd().texts()).containsExactly("+I[2]", "+I[3]", "+I[4]");
                assertThat(ofChannel.awaitEnd().texts()).containsExactly("+I[2]", "+I[3]", "+I[4]");
            }
        }
    }
}
