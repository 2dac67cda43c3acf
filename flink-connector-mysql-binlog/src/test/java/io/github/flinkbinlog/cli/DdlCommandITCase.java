package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.RandomTable;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.TestServer;
import org.junit.jupiter.api.Test;

class DdlCommandITCase {

    @EveryFlavor
    void printedTablesRunInFlinkAndEqualSelect(Flavor flavor) {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();

        server.executeIn(
                db,
                RandomTable.VALID_DATES,
                "CREATE TABLE edges (a BOOL, b TINYINT UNSIGNED, c MEDIUMINT UNSIGNED, d INT UNSIGNED,"
                        + " e BIGINT UNSIGNED, f DECIMAL(65, 30), g TIME(6), h DATETIME(6), i CHAR(0),"
                        + " j CHAR(4), k SET('x', 'y'), l BINARY(2), m YEAR, n DOUBLE)",
                "INSERT INTO edges VALUES (-128, 255, 16777215, 4294967295, 18446744073709551615,"
                        + " 1e34, '-838:59:58.999999', '9999-12-31 23:59:59.999999', '', 'é', 3, 'a', 0, 0.1)",
                "CREATE TABLE `a+ (b's)` (`x``y` INT PRIMARY KEY COMMENT 'it''s', d DATE NOT NULL) COMMENT 'a \\\\ b'",
                "CREATE TABLE `A+ (B'S)` (other INT)",
                "INSERT INTO `a+ (b's)` VALUES (1, '0000-00-00')",
                "INSERT INTO `A+ (B'S)` VALUES (2)");

        Preflight ddl = Preflight.run("ddl", server, TestServer.USER, "--database", db);

        assertThat(ddl.status()).as(ddl.err()).isZero();
        assertThat(ddl.out())
                .doesNotContain(TestServer.PASSWORD)
                .contains("COMMENT 'it''s'", "PRIMARY KEY (`x``y`)");
        var tables = FlinkCluster.tables();
        for (String statement : ddl.out().strip().split("\n\n")) {
            tables.executeSql(statement.replace("<password>", TestServer.PASSWORD));
        }
        try (RunningQuery odd = RunningQuery.start(tables, "SELECT * FROM `a+ (b's)`")) {
            assertThat(odd.awaitRows(1).texts()).containsExactly("+I[1, null]");
        }
        try (RunningQuery all = RunningQuery.start(tables, "SELECT * FROM edges")) {
            all.awaitEqualTo(
                    server,
                    db,
                    "SELECT a + 0, b, c, d, e, f, CONCAT(g), CONCAT(h), i, j, k, l, m + 0, n FROM edges");
        }
    }

    @Test
    void refusesWhenNothingMatches() {
        Preflight ddl =
                Preflight.run(
                        "ddl",
                        TestServer.shared(Flavor.MYSQL_80),
                        TestServer.USER,
                        "--table=no such table");

        assertThat(ddl.status()).isEqualTo(ServerCommand.FAILED);
        assertThat(ddl.out()).isEmpty();
        assertThat(ddl.err()).contains("--table", "SELECT");
    }
}
