package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What the tool says about real servers' tables, types of event and definitions. */
@Timeout(180)
class ToolAnswersITCase {
    @TempDir Path folder;
    private TestServer server;
    private String database;
    private FilePosition start;

    private void open(Flavor flavor, String... setUp) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        server.executeIn(database, setUp);
        server.execute("FLUSH BINARY LOGS");
        start = server.endPosition();
    }

    private Tool run(String... words) {
        return Tool.run(
                Stream.concat(
                                Stream.of(words),
                                Stream.of("--start-position=" + start, Tool.uri(server.address())))
                        .toArray());
    }

    @EveryFlavor
    void typesHaveTheSameNamesOnEveryServerAndStatsCountsWhatRan(Flavor flavor) {
        open(flavor, "CREATE TABLE t (id INT PRIMARY KEY, n INT)");
        server.executeIn(
                database,
                "INSERT INTO t VALUES (1, 0), (2, 0), (3, 0)",
                "UPDATE t SET n = 1 WHERE id < 3",
                "DELETE FROM t WHERE id = 3");
        assertThat(run("events", "--type=delete_rows").lines()).hasSize(1);
        assertThat(run("events", "--type=gtid").lines()).hasSize(3);
        assertThat(run("stats", "--json", "--table", database + ".t").json().get(0))
                .containsAllEntriesOf(
                        Map.of("/inserts", "3", "/updates", "2", "/deletes", "1", "/bytes", "72"));
    }

    @Test
    void aViewAndAnUnchangedTableAreExplained() {
        open(
                Flavor.MYSQL_80,
                "CREATE TABLE t (id INT)",
                "CREATE TABLE quiet (id INT)",
                "CREATE VIEW v AS SELECT * FROM t");
        server.executeIn(database, "INSERT INTO v VALUES (1)");
        assertThat(run("changes", "-d", database, "--table=v").err())
                .contains(database + ".v is a view");
        assertThat(run("changes", "-d", database, "--table=quiet").err())
                .contains("no transaction in the range changes rows of", "The log runs from");
        assertThat(Tool.run("ddl", "--table", database + ".t", Tool.uri(server.address())).out())
                .containsOnlyOnce("CREATE TABLE");
    }

    @Test
    void changesThatAForeignKeyMakesAreSaidToBeMissing() {
        open(
                Flavor.MYSQL_80,
                "CREATE TABLE parent (id INT PRIMARY KEY)",
                "CREATE TABLE child (id INT PRIMARY KEY, FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE)",
                "INSERT INTO parent VALUES (1)",
                "INSERT INTO child VALUES (1)");
        server.executeIn(database, "DELETE FROM parent");
        assertThat(run("changes", "-d", database, "--table=child").err())
                .contains("Their cause is in the changes of " + database + ".parent")
                .doesNotContain("scan.unlogged-changes");
        assertThat(run("changes", "-d", database, "--table=parent").err()).isEmpty();
    }

    @Test
    void anErrorAboutSeveralHostsNamesNoSqlOption() {
        open(Flavor.MYSQL_80);
        String hosts = server.address() + ",localhost:" + server.port();
        assertThat(Tool.run("files", "mysql://nobody@" + hosts).err())
                .contains("No candidate in SOURCE can serve");
    }

    @Test
    void ddlThatCannotBeUndoneAffectsOnlyItsTable() {
        open(
                Flavor.MYSQL_57,
                "CREATE TABLE kept (id INT)",
                "SET sql_log_bin = 0",
                "CREATE TABLE altered (id INT, gone INT)",
                "SET sql_log_bin = 1");
        server.executeIn(
                database, "INSERT INTO altered VALUES (1, 1)", "INSERT INTO kept VALUES (2)");
        FilePosition ddl = server.endPosition();
        server.executeIn(
                database,
                "ALTER TABLE altered DROP gone",
                "ALTER TABLE altered ADD later INT",
                "INSERT INTO altered VALUES (3, 3)");
        Tool run = run("changes", "-d", database);
        assertThat(run.values("/new/id")).containsExactly("2", "3");
        assertThat(run.values("/new/@1")).containsExactly("1");
        assertThat(run.err())
                .containsOnlyOnce(
                        "The DDL at " + ddl + " cannot be undone: ALTER TABLE altered DROP gone");
    }

    @EveryFlavor
    void aFileWithASchemaReadsAsTheServerDoes(Flavor flavor) throws IOException {
        RandomTable table = RandomTable.ofAllKinds("t", new Random(16), flavor);
        open(flavor, RandomTable.SESSION, table.create());
        server.executeIn(database, RandomTable.SESSION, table.insert(3), "FLUSH BINARY LOGS");
        String uri = Tool.uri(server.address());
        Tool.run(
                "events",
                "--raw",
                "--output-dir",
                folder,
                "--start-position",
                start.file(),
                "--stop-position",
                server.endPosition().file(),
                uri);
        Path file = folder.resolve(start.file());
        List<String> live = run("changes").lines();
        assertThat(live).hasSize(3);
        assertThat(Tool.run("changes", "--schema", uri, file).lines()).isEqualTo(live);
        Path dump =
                Files.writeString(
                        folder.resolve("dump.sql"),
                        server.query("SHOW CREATE TABLE " + database + ".t").get(0).get(1));
        assertThat(Tool.run("changes", "--schema", dump, file).lines()).isEqualTo(live);
    }
}
