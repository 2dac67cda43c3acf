package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.GlobalSettings;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The binlog has every table, also those that the user may not SELECT. */
class NarrowGrantsITCase {
    private TestServer server;
    private String database;
    private String user;

    @AfterEach
    void dropUser() {
        server.execute("DROP USER " + user);
    }

    @Test
    void aGrantOnSomeColumnsIsRefusedAtTheStart() {
        SqlTable shards = shardsWithGrant(Flavor.MYSQL_80, "SELECT (id)");
        try (RunningQuery query = shards.start()) {
            assertThat(query.awaitFailure()).contains(grantOn("t1"));
        }
    }

    @EveryFlavor
    void aNewShardIsReadButAHiddenOneStopsTheJob(Flavor flavor) {
        try (RunningQuery query = shardsWithGrant(flavor, "SELECT").start()) {
            query.awaitRows(1);
            server.executeIn(database, "CREATE TABLE t3 LIKE t1", "INSERT INTO t3 VALUES (3, 0)");
            query.awaitEqualTo(server, database, "SELECT * FROM t1 UNION SELECT * FROM t3");
            server.executeIn(database, "UPDATE t2 SET v = 1");
            assertThat(query.awaitFailure()).contains(grantOn("t2"));
        }
    }

    /** With column names in the binlog, nothing else would keep the job from going on. */
    @ParameterizedTest
    @ValueSource(strings = {"DO 0", "ALTER TABLE t2 ADD w INT", "GRANT SELECT ON *.* TO %s"})
    void aShardThatTheSnapshotMissedStopsTheJobUnderFullMetadata(String meanwhile) {
        SqlTable shards = shardsWithGrant(Flavor.MYSQL_80, "SELECT");
        try (GlobalSettings globals = new GlobalSettings(server);
                RunningQuery query = shards.start()) {
            globals.set("binlog_row_metadata", "FULL");
            query.awaitRows(1);
            server.executeIn(database, meanwhile.formatted(user), "UPDATE t2 SET v = 1");
            assertThat(query.awaitFailure()).contains("earlier rows are missing", grantOn("t2"));
        }
    }

    @Test
    void aStartInThePastNamesTheGrantThatADefinitionNeeds() {
        SqlTable shards = shardsWithGrant(Flavor.MARIADB, "SELECT");
        FilePosition start = server.endPosition();
        server.executeIn(database, "UPDATE t2 SET v = 1");
        try (RunningQuery query = shards.from(start).start()) {
            assertThat(query.awaitFailure()).contains(grantOn("t2"));
        }
    }

    /** Creates the tables t1 and t2, and a user with a grant on only the first. */
    private SqlTable shardsWithGrant(Flavor flavor, String privilege) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        user = "narrow_" + database;
        server.executeIn(
                database,
                "CREATE TABLE t1 (id INT PRIMARY KEY, v INT)",
                "CREATE TABLE t2 LIKE t1",
                "INSERT INTO t1 VALUES (1, 0)",
                "INSERT INTO t2 VALUES (2, 0)",
                "CREATE USER " + user,
                "GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + user,
                "GRANT " + privilege + " ON t1 TO " + user);
        return SqlTable.of(server, database, "t[0-9]", "id INT, v INT")
                .with("username", user)
                .without("password");
    }

    private String grantOn(String table) {
        return "GRANT SELECT ON `%s`.`%s` TO `%s`".formatted(database, table, user);
    }
}
