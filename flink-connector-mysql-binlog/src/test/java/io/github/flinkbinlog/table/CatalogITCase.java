package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.GlobalSettings;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.util.CollectionUtil;
import org.apache.flink.util.ExceptionUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogITCase {
    /** A column's type, a value, and what the server must select to give Flink's form of it. */
    private record Sample(String type, String value, String select) {
        Sample(String type, String value) {
            this(type, value, "%s");
        }
    }

    private static final List<Sample> SAMPLES =
            List.of(
                    new Sample("TINYINT(1)", "-7"),
                    new Sample("TINYINT UNSIGNED", "255"),
                    new Sample("SMALLINT", "-32768"),
                    new Sample("SMALLINT UNSIGNED", "65535"),
                    new Sample("MEDIUMINT", "-8388608"),
                    new Sample("MEDIUMINT UNSIGNED", "16777215"),
                    new Sample("INT ZEROFILL", "4294967295"),
                    new Sample("BIGINT", "-9223372036854775808"),
                    new Sample("BIGINT UNSIGNED", "18446744073709551615"),
                    new Sample("FLOAT", "1.2345678", "%s + 0e0"),
                    new Sample("DOUBLE", "-1.5e300"),
                    new Sample("DECIMAL(18, 9)", "-123456789.000000001"),
                    new Sample("DECIMAL(38, 1)", "1234567890123456789012345678901234567.8"),
                    new Sample("DECIMAL(65, 30)", "-0.5"),
                    new Sample("BIT(1)", "1", "%s + 0"),
                    new Sample("BIT(9)", "258", "%s + 0"),
                    new Sample("BIT(64)", "X'FF00000000000001'", "REVERSE(UNHEX(HEX(%s)))"),
                    new Sample("YEAR", "2155"),
                    new Sample("DATE", "'1582-10-10'", "CONCAT(%s)"),
                    new Sample("DATE", "'0000-00-00'", "CONCAT(%s)"),
                    new Sample("TIME(2)", "'-838:59:58.25'", "CONCAT(%s)"),
                    new Sample("DATETIME", "'9999-12-31 23:59:59'", "CONCAT(%s)"),
                    new Sample("DATETIME(6)", "'1969-12-31 23:59:59.000250'", "CONCAT(%s)"),
                    new Sample("TIMESTAMP(4)", "'2024-06-01 12:00:00.1234'", "CONCAT(%s)"),
                    new Sample("CHAR(3)", "'😀😀'"),
                    new Sample("VARCHAR(4) CHARSET latin1", "'€uré'"),
                    new Sample("TINYTEXT", "''"),
                    new Sample("LONGTEXT", "REPEAT('ü', 70000)"),
                    new Sample("BINARY(4)", "X'C0DE'"),
                    new Sample("VARBINARY(4)", "X'00FF00'"),
                    new Sample("MEDIUMBLOB", "REPEAT(X'FE', 300)"),
                    new Sample("ENUM('a', 'x,y')", "'x,y'"),
                    new Sample("SET('r', 'g', 'b')", "'b,r'"),
                    new Sample("JSON", "'{\"b\": [1, 2.5, null], \"a\": \"é\"}'"),
                    new Sample(
                            "POINT",
                            "POINT(1, 2.5)",
                            "CONCAT('{\"coordinates\":[', ST_X(%1$s), ',', ST_Y(%1$s), '],\"type\":\"Point\",\"srid\":0}')"));
    private static final List<Sample> OF_MARIADB =
            List.of(
                    new Sample("UUID", "'123e4567-e89b-12d3-a456-426655440000'"),
                    new Sample("INET4", "'192.0.2.1'"),
                    new Sample("INET6", "'2001:db8::ff00:42:8329'"));

    private final TableEnvironment tables = FlinkCluster.tables();
    private TestServer server;
    private String database;

    @EveryFlavor
    void aTableOfEveryTypeEqualsSelectWithNoColumnDeclared(Flavor flavor) {
        open(flavor);
        assertEveryTypeEqualsSelect(flavor);
    }

    @EveryFlavor
    void everyTypeIsReadWithNoPreparedStatementToSpare(Flavor flavor) {
        open(flavor);
        try (GlobalSettings globals = new GlobalSettings(server)) {
            globals.set("max_prepared_stmt_count", "0");
            assertEveryTypeEqualsSelect(flavor);
        }
    }

    private void assertEveryTypeEqualsSelect(Flavor flavor) {
        List<Sample> samples = samplesOf(flavor);
        createTableOf(samples);
        StringBuilder select = new StringBuilder("SELECT id");
        for (int i = 0; i < samples.size(); i++) {
            select.append(", " + samples.get(i).select().formatted("c" + i));
        }
        try (RunningQuery query =
                RunningQuery.start(tables, "SELECT * FROM live." + database + ".t")) {
            query.awaitEqualTo(server, database, select + " FROM t");
            server.executeIn(database, "UPDATE t SET id = id + 10");
            query.awaitEqualTo(server, database, select + " FROM t");
        }
    }

    @EveryFlavor
    void aTableOfEveryTypeIsMirroredThroughTheJdbcSink(Flavor flavor) throws Exception {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        createCatalog(login().with("type-mapping", "jdbc"));
        List<Sample> samples = samplesOf(flavor);
        // A zero date is read as NULL, and java.sql.Date lacks the days that the calendar skipped.
        samples.removeIf(sample -> sample.type().equals("DATE"));
        samples.add(new Sample("DATE", "'2024-02-29'"));
        samples.add(new Sample("FLOAT", "3.402823466e38"));
        if (server.isMySql(9, 0)) {
            samples.add(new Sample("VECTOR(2)", "STRING_TO_VECTOR('[1.5, -2]')"));
        }
        createTableOf(samples);
        server.executeIn(database, "CREATE TABLE mirror LIKE t");
        String url =
                "jdbc:mysql://%s/%s?sslMode=DISABLED&characterEncoding=UTF-8&connectionTimeZone=LOCAL&sessionVariables=time_zone='+00:00'"
                        .formatted(server.address(), database);
        Map<String, String> sink =
                Map.of(
                        "connector", "jdbc",
                        "url", url.replace("+", "%2B"),
                        "table-name", "mirror",
                        "username", "root",
                        "password", "");
        tables.executeSql(
                "CREATE TABLE mirror %s LIKE live.%s.t (EXCLUDING OPTIONS)"
                        .formatted(SqlTable.withClause(sink), database));

        JobClient job =
                tables.executeSql("INSERT INTO mirror SELECT * FROM live." + database + ".t")
                        .getJobClient()
                        .orElseThrow();
        try {
            awaitMirrored(job, samples);
            server.executeIn(
                    database, "UPDATE t SET id = 11 WHERE id = 1", "DELETE FROM t WHERE id = 2");
            awaitMirrored(job, samples);
        } finally {
            job.cancel();
        }
    }

    /** Has the server compare the two tables, and throws the job's failure if it has one. */
    private void awaitMirrored(JobClient job, List<Sample> samples) {
        StringBuilder equal = new StringBuilder("t.id = mirror.id");
        for (int i = 0; i < samples.size(); i++) {
            equal.append(" AND t.c%1$s <=> mirror.c%1$s".formatted(i));
        }
        String counts =
                ("SELECT (SELECT COUNT(*) FROM %1$s.t), (SELECT COUNT(*) FROM %1$s.mirror),"
                                + " (SELECT COUNT(*) FROM %1$s.t JOIN %1$s.mirror ON %2$s)")
                        .formatted(database, equal);
        CompletableFuture<?> result = job.getJobExecutionResult();
        Await.until(
                "the mirror equals the table",
                () -> {
                    result.getNow(null);
                    return Set.copyOf(server.query(counts).get(0)).size() == 1;
                });
    }

    private static List<Sample> samplesOf(Flavor flavor) {
        List<Sample> samples = new ArrayList<>(SAMPLES);
        samples.addAll(flavor.isMariaDb() ? OF_MARIADB : List.of());
        return samples;
    }

    /** Creates table t, with one row of the samples' values and one of NULLs. */
    private void createTableOf(List<Sample> samples) {
        StringBuilder create = new StringBuilder("CREATE TABLE t (id INT PRIMARY KEY");
        StringBuilder values = new StringBuilder();
        for (int i = 0; i < samples.size(); i++) {
            create.append(", c" + i + " " + samples.get(i).type() + " NULL");
            values.append(", " + samples.get(i).value());
        }
        server.executeIn(
                database,
                "SET sql_mode = ''",
                create + ")",
                "INSERT INTO t VALUES (1" + values + ")",
                "INSERT INTO t (id) VALUES (2)");
    }

    @Test
    void tablesAreListedWithKeysAndCommentsButNoPassword() {
        open(Flavor.MYSQL_80);
        server.executeIn(
                database,
                "CREATE TABLE t (d DATE PRIMARY KEY, n INT NOT NULL COMMENT 'How many') COMMENT 'Days'",
                "CREATE VIEW v AS SELECT 1");
        tables.executeSql("USE live." + database);
        assertThat(tables.listDatabases()).contains(database).doesNotContain("mysql");
        assertThat(tables.listTables()).containsExactly("t");
        assertThat(show("SHOW CREATE TABLE t"))
                .contains(
                        "`d` DATE NOT NULL",
                        "`n` INT NOT NULL COMMENT 'How many'",
                        "PRIMARY KEY (`d`)",
                        "COMMENT 'Days'")
                .doesNotContain(TestServer.PASSWORD);
        assertThat(show("EXPLAIN SELECT * FROM t")).doesNotContain(TestServer.PASSWORD);
        tables.executeSql(
                "CREATE TEMPORARY TABLE sink WITH ('connector' = 'blackhole') LIKE t (EXCLUDING OPTIONS)");
        assertThat(tables.compilePlanSql("INSERT INTO sink SELECT * FROM t").asJsonString())
                .contains("catalog-ticket")
                .doesNotContain(TestServer.PASSWORD);
        assertThatThrownBy(() -> tables.executeSql("DROP TABLE t"))
                .hasStackTraceContaining("read-only");
        assertThatThrownBy(() -> tables.from("missing")).hasMessageContaining("not found");
    }

    @Test
    void aNameIsNotReadAsAPattern() {
        open(Flavor.MYSQL_80);
        List<String> names = List.of("a.b", "axb", "A.B");
        names.forEach(
                name ->
                        server.executeIn(
                                database,
                                "CREATE TABLE `" + name + "` SELECT '" + name + "' AS name"));
        String sql =
                "SELECT * FROM live."
                        + database
                        + ".`a.b` /*+ OPTIONS('scan.startup.mode' = 'snapshot') */";
        try (RunningQuery query = RunningQuery.start(tables, sql)) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[a.b]");
        }
    }

    @Test
    void thePasswordIsLentOnlyForTheCatalogsOwnLogin() {
        open(Flavor.MYSQL_80);
        server.executeIn(
                database, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (7)");
        tables.executeSql(
                "CREATE TABLE copy (table_name STRING METADATA) WITH ('scan.startup.mode' = 'snapshot') LIKE live."
                        + database
                        + ".t");
        try (RunningQuery query = RunningQuery.start(tables, "SELECT * FROM copy")) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[7, t]");
        }
        for (String change :
                List.of("'port' = '1'", "'ssl.mode' = 'disabled'", "'username' = 'other'")) {
            assertThatThrownBy(
                            () ->
                                    tables.explainSql(
                                            "SELECT * FROM copy /*+ OPTIONS(" + change + ") */"))
                    .hasStackTraceContaining("Give it its own 'password'");
        }
        tables.executeSql("DROP CATALOG live");
        assertThatThrownBy(() -> tables.explainSql("SELECT * FROM copy"))
                .hasStackTraceContaining("no longer open");
    }

    @Test
    void aTablesOwnPasswordWinsOverTheCatalogsFile(@TempDir Path folder) throws IOException {
        server = TestServer.shared(Flavor.MYSQL_80);
        database = server.newDatabase();
        server.executeIn(
                database, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (7)");
        Path file = Files.writeString(folder.resolve("login"), TestServer.PASSWORD);
        createCatalog(login().without("password").with("password-file", file));
        tables.executeSql(
                "CREATE TABLE copy WITH ('scan.startup.mode' = 'snapshot') LIKE live."
                        + database
                        + ".t");
        String hinted = "SELECT * FROM live." + database + ".t /*+ OPTIONS('password' = 'x') */";
        try (RunningQuery query = RunningQuery.start(tables, hinted)) {
            assertThat(query.awaitFailure()).contains("Access denied");
        }
        tables.executeSql("DROP CATALOG live");
        try (RunningQuery query = RunningQuery.start(tables, "SELECT * FROM copy")) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[7]");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "password, hunter2, Access denied",
        "default-database, none, Option 'default-database' is 'none'",
        "type-mapping, odbc, It must be 'default' or 'jdbc'",
        "pasword, hunter2, The nearest is 'password'",
        "hostname, mysql://cdc:hunter2@127.0.0.1, A URL is not a server address"
    })
    void aWrongOptionFailsAtOnceAndShowsNoPassword(String key, String value, String message) {
        server = TestServer.shared(Flavor.MYSQL_80);
        assertThatThrownBy(() -> createCatalog(login().with(key, value)))
                .satisfies(
                        e ->
                                assertThat(ExceptionUtils.stringifyException(e))
                                        .contains(message)
                                        .doesNotContain("hunter2", TestServer.PASSWORD));
        assertThat(tables.listCatalogs()).doesNotContain("live");
    }

    @Test
    void withNoCurrentDatabaseShowTablesNamesTheRemediesAndFullNamesWork() {
        open(Flavor.MYSQL_80);
        server.executeIn(database, "CREATE TABLE t (id INT PRIMARY KEY)");
        tables.executeSql("USE CATALOG live");
        assertThatThrownBy(() -> show("SHOW TABLES"))
                .hasStackTraceContaining("Run USE")
                .hasStackTraceContaining("'default-database'");
        assertThat(show("SHOW TABLES FROM " + database)).isEqualTo("[+I[t]]");
        assertThat(tables.explainSql("SELECT ABS(id) FROM " + database + ".t"))
                .contains("TableSourceScan");
    }

    private void open(Flavor flavor) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        createCatalog(login());
    }

    @Test
    void aKeyWhoseValuesRepeatIsNotDeclared() {
        server = TestServer.shared(Flavor.MYSQL_80);
        database = server.newDatabase();
        server.executeIn(database, "CREATE TABLE t (id INT PRIMARY KEY)");
        for (SqlTable repeating :
                List.of(
                        login().appendOnly(),
                        login().with("channels", "a,b")
                                .with(
                                        "channels.b.port",
                                        TestServer.shared(Flavor.MYSQL_57).port()))) {
            createCatalog(repeating);
            assertThat(tables.from("live." + database + ".t").getResolvedSchema().getPrimaryKey())
                    .isEmpty();
            tables.executeSql("DROP CATALOG live");
        }
    }

    @Test
    void tablesThatInheritOneServerIdRangeDoNotEndEachOthersDumps() {
        server = TestServer.shared(Flavor.MARIADB);
        database = server.newDatabase();
        // With no retry, a dump that the server ends fails the job.
        createCatalog(login().with("server-id", "5421-5422").with("connect.max-retries", 0));
        List<String> names = List.of("a", "b", "c");
        names.forEach(
                name -> server.executeIn(database, "CREATE TABLE " + name + " SELECT 1 AS n"));
        tables.executeSql("USE live." + database);
        String union = "SELECT n FROM a UNION ALL SELECT n FROM b UNION ALL SELECT n FROM c";

        try (RunningQuery query = RunningQuery.start(tables, union)) {
            for (int round = 0; round < 3; round++) {
                names.forEach(
                        name -> server.executeIn(database, "UPDATE " + name + " SET n = n + 1"));
                query.awaitEqualTo(server, database, union);
            }
        }
    }

    private SqlTable login() {
        return SqlTable.of(server, "", "", "").without("connector", "database-name", "table-name");
    }

    private void createCatalog(SqlTable login) {
        tables.executeSql(
                "CREATE CATALOG live "
                        + SqlTable.withClause(login.with("type", "mysql-binlog").options()));
    }

    private String show(String sql) {
        return CollectionUtil.iteratorToList(tables.executeSql(sql).collect()).toString();
    }
}
