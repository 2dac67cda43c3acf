package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.SharedStarts;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.GlobalSettings;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.ServerLoad;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import javax.annotation.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A backlog whose table maps name their columns is not scanned, and gives the same rows. */
class NamedBacklogITCase {
    private static final int MB = 1 << 20;

    private TestServer server;
    private GlobalSettings settings;
    private String db;
    private FilePosition start;

    @AfterEach
    void restoreSettings() {
        settings.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL_80", "MARIADB"})
    void theLogIsReadOnce(Flavor flavor) {
        begin(flavor, "v VARCHAR(9)");
        // A dump that is closed early has sent some megabytes, so the large file comes later.
        server.executeIn(db, "INSERT INTO t VALUES (1, 'a')", "FLUSH BINARY LOGS");
        fill(40);
        server.executeIn(
                db, "ALTER TABLE filler ADD c INT", "UPDATE t SET v = 'b'", "FLUSH BINARY LOGS");
        ServerLoad load = new ServerLoad(server);

        try (RunningQuery query = table("v STRING").bounded().start()) {
            assertThat(query.awaitEnd().texts())
                    .containsExactly("+I[1, a]", "-U[1, a]", "+U[1, b]");
        }

        assertThat(load.bytesSent()).isBetween(40L * MB, 79L * MB);
    }

    @Test
    void ddlInTheBacklogIsJudgedAgainstTheDefinitionOfItsTime() throws IOException {
        begin(Flavor.MYSQL_80, "v DECIMAL(5, 2), w INT");
        fill(2);
        server.executeIn(
                db,
                "ALTER TABLE t MODIFY w BIGINT",
                "INSERT INTO t VALUES (1, 1.25, 7)",
                "ALTER TABLE t MODIFY v DECIMAL(5, 1)");
        assertThat(startWithoutScan()).isNotNull();

        try (RunningQuery query = table("v DECIMAL(5, 2), w BIGINT").start()) {
            assertThat(query.awaitFailure()).contains("MODIFY v").doesNotContain("MODIFY w");
        }
    }

    @Test
    void ddlAfterTheBacklogIsJudgedAgainstTheDefinitionAtItsEnd() {
        begin(Flavor.MYSQL_80, "v INT");
        server.executeIn(db, "INSERT INTO t VALUES (1, 1)");
        fill(2);

        try (RunningQuery query = table("v BIGINT").start()) {
            query.awaitRows(1);
            server.executeIn(
                    db, "ALTER TABLE t MODIFY v BIGINT", "INSERT INTO t VALUES (2, 1 << 40)");
            query.awaitEqualTo(server, db, "SELECT * FROM t");
        }
    }

    @Test
    void whatATableMapLeavesOpenComesFromTheDefinitionOfItsTime() throws IOException {
        begin(Flavor.MYSQL_80, "v INT UNSIGNED");
        server.executeIn(db, "INSERT INTO t VALUES (1, 5)");
        fill(2);
        server.executeIn(
                db,
                "ALTER TABLE t MODIFY v INT(3) ZEROFILL",
                "INSERT INTO t VALUES (2, 5)",
                "ALTER TABLE t MODIFY v INT UNSIGNED");
        assertThat(startWithoutScan()).isNotNull();

        try (RunningQuery query =
                table("v STRING").with("scan.unlogged-changes", "warn").bounded().start()) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[1, 5]", "+I[2, 005]");
        }
    }

    @Test
    void rowsWithNoNamesAmongTheOthersGetTheDefinitionOfTheirTime() throws IOException {
        begin(Flavor.MARIADB, "a INT, b INT");
        server.executeIn(db, "INSERT INTO t VALUES (1, 10, 20)");
        fill(2);
        settings.set("binlog_row_metadata", "MINIMAL");
        FilePosition unnamed = server.endPosition();
        server.executeIn(db, "INSERT INTO t VALUES (2, 10, 20)");
        fill(2);
        settings.set("binlog_row_metadata", "FULL");
        server.executeIn(db, "ALTER TABLE t MODIFY a INT AFTER b");
        assertThat(startWithoutScan()).isNotNull();

        try (RunningQuery query = table("a INT, b INT").bounded().start()) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[1, 10, 20]", "+I[2, 10, 20]");
        }
        start = unnamed;
        assertThat(startWithoutScan()).isNull();
    }

    @Test
    void aCheckpointKeepsTheLaterDefinitions() throws IOException {
        begin(Flavor.MARIADB, "v INT");
        fill(2);
        SchemaState deferred = startWithoutScan().schemas();
        ByteBuilder bytes = new ByteBuilder();

        deferred.writeTo(bytes);

        assertThat(deferred.later().schemas().captured()).hasSize(1);
        assertThat(SchemaState.readFrom(new ByteCursor(bytes.toByteArray()))).isEqualTo(deferred);
    }

    private void begin(Flavor flavor, String columns) {
        server = TestServer.shared(flavor);
        settings = new GlobalSettings(server).set("binlog_row_metadata", "FULL");
        db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (k INT PRIMARY KEY, " + columns + ")",
                "CREATE TABLE filler (b LONGBLOB) ENGINE = MyISAM",
                "FLUSH BINARY LOGS");
        start = server.endPosition();
    }

    private void fill(int megabytes) {
        server.executeIn(db, "INSERT INTO filler (b) VALUES (REPEAT('x', " + megabytes * MB + "))");
    }

    private SqlTable table(String columns) {
        return SqlTable.of(server, db, "t", "k INT, " + columns).from(start);
    }

    private @Nullable ResumeState startWithoutScan() throws IOException {
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                SharedStarts starts = new SharedStarts(server.serverSettings())) {
            return starts.locateWithoutScan(
                    log, new LogBoundary.AtPosition(start, 0, 0), new TableFilter(db, "t"));
        }
    }
}
