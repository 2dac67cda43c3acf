package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ProtocolProxy;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Imitates Alibaba's implicit row id by an invisible column that a proxy keeps out of the catalog.
 */
class AlibabaRowIdITCase {
    private static final String ROW_ID = "__#alibaba_rds_row_id#__";
    private static final String ADD_ROW_ID =
            "ADD `"
                    + ROW_ID
                    + "` BIGINT NOT NULL AUTO_INCREMENT INVISIBLE, ADD KEY (`"
                    + ROW_ID
                    + "`)";

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String database = server.newDatabase();

    @ParameterizedTest
    @ValueSource(strings = {"MINIMAL", "FULL"})
    void isHiddenLiveAndInReplayAcrossAlters(String metadata) throws IOException {
        server.executeIn(database, "CREATE TABLE t (id INT, v BIGINT NOT NULL)");
        unlogged("ALTER TABLE t " + ADD_ROW_ID);
        FilePosition start = server.endPosition();
        String usual = server.queryValue("SELECT @@binlog_row_metadata");
        server.execute("SET GLOBAL binlog_row_metadata = " + metadata);
        try (ProtocolProxy proxy = hidingProxy()) {
            SqlTable table =
                    proxy.inFrontOf(SqlTable.of(server, database, "t", "id INT, v BIGINT"));
            server.executeIn(database, "INSERT INTO t VALUES (1, 10), (1, 10)");
            try (RunningQuery live = table.start()) {
                live.awaitRows(2);
                server.executeIn(
                        database,
                        "UPDATE t SET v = 11 LIMIT 1",
                        "ALTER TABLE t ADD w BIGINT AFTER v",
                        "INSERT INTO t VALUES (2, 20, 200)",
                        "ALTER TABLE t ADD first_one INT FIRST, ADD KEY (v)",
                        "DELETE FROM t WHERE v = 10");
                live.awaitEqualTo(server, database, "SELECT id, v FROM t");
            }
            try (RunningQuery replay = table.from(start).bounded().start()) {
                replay.awaitEnd().awaitEqualTo(server, database, "SELECT id, v FROM t");
            }
            SqlTable declared = new SqlTable("`" + ROW_ID + "` BIGINT", table.options());
            try (RunningQuery query = declared.from(start).start()) {
                assertThat(query.awaitFailure()).contains(ROW_ID);
            }
        } finally {
            server.execute("SET GLOBAL binlog_row_metadata = " + usual);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "id INT PRIMARY KEY, BIGINT NOT NULL",
        "id INT, BIGINT",
        "id INT, BIGINT UNSIGNED NOT NULL"
    })
    void anyOtherUnknownLastColumnStopsTheJob(String id, String type) {
        server.executeIn(database, "CREATE TABLE t (" + id + ")", "INSERT INTO t VALUES (1)");
        try (RunningQuery query = SqlTable.of(server, database, "t", "id INT").start()) {
            query.awaitRows(1);
            unlogged("ALTER TABLE t ADD extra " + type);
            server.executeIn(database, "INSERT INTO t VALUES (2, 2)");
            assertThat(query.awaitFailure()).contains("they have 2 columns, and it has 1");
        }
    }

    private void unlogged(String ddl) {
        server.executeIn(database, "SET sql_log_bin = 0", ddl);
    }

    private ProtocolProxy hidingProxy() throws IOException {
        return new ProtocolProxy(server)
                .rewriteQueries(
                        sql ->
                                sql.replaceAll(
                                        "information_schema\\.(COLUMNS|STATISTICS) WHERE ",
                                        "$0COLUMN_NAME <> '" + ROW_ID + "' AND "));
    }
}
