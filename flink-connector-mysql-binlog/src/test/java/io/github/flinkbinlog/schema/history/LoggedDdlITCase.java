package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.tablemap.TableMapResolver;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Sessions and server settings that change what the logged text means. */
class LoggedDdlITCase {

    @EveryFlavor
    void defaultsAndCommentsEqualTheServers(Flavor flavor) throws IOException {
        Run run = new Run(TestServer.shared(flavor), "CREATE TABLE t (a INT COMMENT 'first')");
        run.follow(
                "ALTER TABLE t ADD b VARCHAR(9) NOT NULL DEFAULT _utf8mb4'it''s' COMMENT 'größe', COMMENT = 'all'",
                "ALTER TABLE t ADD c DECIMAL(4, 2) DEFAULT -1.25, ADD d BOOLEAN DEFAULT TRUE, ADD e BIT(3) DEFAULT b'101'",
                "ALTER TABLE t ADD f DATETIME DEFAULT CURRENT_TIMESTAMP, ALTER a SET DEFAULT 7",
                "CREATE TABLE u (a CHAR(4) DEFAULT 'NULL', KEY (a) COMMENT 'key') COMMENT 'other'");

        assertThat(run.ours.captured()).isEqualTo(run.load().captured());
        assertThat(run.ours.definition(run.id("t")).columns())
                .map(column -> column.remarks().defaultValue())
                .containsExactly("7", "it's", "-1.25", "1", "5", null);
        assertThat(Scripts.roundTrip(run.ours)).isEqualTo(run.ours);
    }

    @EveryFlavor
    void temporaryTablesLeaveTheRealOneAlone(Flavor flavor) throws IOException {
        Run run = new Run(TestServer.shared(flavor), "CREATE TABLE t (a INT)");
        run.follow(
                "SET binlog_format = STATEMENT",
                "CREATE TEMPORARY TABLE t (z TEXT)",
                "ALTER TABLE t ADD y INT NOT NULL FIRST",
                "INSERT INTO t VALUES (1, 'x')",
                "TRUNCATE t",
                "ALTER TABLE t RENAME u",
                "ALTER TABLE u RENAME t",
                "DROP TABLE t",
                "ALTER TABLE t ADD b INT");

        assertThat(run.effects)
                .extracting(StatementEffect::kind)
                .containsExactly(StatementEffect.Kind.RESHAPED);
        assertThat(run.ours).isEqualTo(run.load());
        assertThat(run.load().rewind(run.statements).captured()).isEqualTo(run.start.captured());
    }

    @EveryFlavor
    void statementFormatNamesOnlyTheWrittenTables(Flavor flavor) throws IOException {
        Run run =
                new Run(
                        TestServer.shared(flavor),
                        "CREATE TABLE a (x INT)",
                        "CREATE TABLE b (y INT)",
                        "CREATE TABLE r (z INT)");
        run.follow(
                "SET binlog_format = STATEMENT",
                "INSERT INTO a SELECT COUNT(*) FROM r",
                "UPDATE r RIGHT JOIN b ON z = y SET y = 1",
                "DELETE r FROM a r LEFT JOIN r a ON x = z");

        assertThat(run.effects)
                .extracting(e -> e.kind() + " " + e.table().table())
                .containsExactly("STATEMENT_DML a", "STATEMENT_DML b", "STATEMENT_DML a");
    }

    @EveryFlavor
    void createIfNotExistsNeverReplacesATableThatWasNotSeen(Flavor flavor) throws IOException {
        Run run = new Run(TestServer.shared(flavor), "CREATE TABLE t (a INT, b INT)");
        run.ours = run.start.withoutTables();
        run.follow(
                "CREATE TABLE IF NOT EXISTS t (b INT, a INT)",
                "CREATE TABLE IF NOT EXISTS u (c INT)",
                "CREATE TABLE IF NOT EXISTS t LIKE u",
                "CREATE DATABASE IF NOT EXISTS " + run.db + " CHARSET latin1",
                "CREATE TABLE v (s CHAR(1))");

        // MySQL 5.7 logs the same whether or not the table was there.
        assertThat(run.ours.captured())
                .extracting(table -> table.id().table())
                .isEqualTo(flavor == Flavor.MYSQL_57 ? List.of() : List.of("u"));
    }

    @EveryFlavor
    void readsTheClientsCharacterSet(Flavor flavor) throws IOException {
        Run run = new Run(TestServer.shared(flavor));
        // In Shift JIS, this character's second byte is a backslash.
        byte[] sql = "CREATE TABLE t (`表` ENUM('表', 'b'))".getBytes(Charset.forName("SJIS"));
        run.follow(
                "SET NAMES sjis",
                "SET @s = _sjis " + Sql.hex(sql),
                "PREPARE s FROM @s",
                "EXECUTE s",
                flavor == Flavor.MYSQL_57
                        ? "CREATE TABLE u LIKE t"
                        : "CREATE TABLE u AS SELECT * FROM t");

        assertThat(run.ours.definition(run.id("t"))).isEqualTo(run.load().definition(run.id("t")));
        assertThat(run.ours.definition(run.id("t")).columns().get(0).type().labels())
                .containsExactly("表", "b");
        assertThat(run.ours.definition(run.id("u"))).isIn(null, run.load().definition(run.id("u")));
    }

    @EveryFlavor
    void followsPartitionsAndForeignKeys(Flavor flavor) throws IOException {
        Run run = new Run(TestServer.shared(flavor));
        run.follow(
                "CREATE TABLE t (a INT PRIMARY KEY, at TIMESTAMP(3) NULL DEFAULT NOW(3) ON UPDATE NOW(3))"
                        + " /*!50100 PARTITION BY RANGE (a) (PARTITION p0 VALUES LESS THAN (5) ENGINE = InnoDB) */",
                "ALTER TABLE t ADD PARTITION (PARTITION p1 VALUES LESS THAN (9))",
                "ALTER TABLE t REORGANIZE PARTITION p0, p1 INTO (PARTITION p2 VALUES LESS THAN MAXVALUE)",
                "ALTER TABLE t ADD b INT UNSIGNED AFTER a, LOCK = SHARED REMOVE PARTITIONING",
                "CREATE TABLE c (a INT, KEY k (a), CONSTRAINT f FOREIGN KEY (a) REFERENCES t (a), CHECK (a IN (1, 2)))",
                "ALTER TABLE c DROP FOREIGN KEY f, AUTO_INCREMENT 5, ORDER BY a",
                "/*!40000 ALTER TABLE c DISABLE KEYS */",
                "OPTIMIZE TABLE t");

        assertThat(run.effects)
                .extracting(StatementEffect::kind)
                .containsOnly(StatementEffect.Kind.CREATED, StatementEffect.Kind.RESHAPED);
        assertThat(run.ours.captured()).isEqualTo(run.load().captured());
    }

    @EveryFlavor
    void refusesRowsThatDoNotFitAStaleDefinition(Flavor flavor) throws IOException {
        Run run =
                new Run(
                        TestServer.shared(flavor),
                        "CREATE TABLE t (a INT, b INT)",
                        "CREATE TABLE u (a INT)");
        run.follow(
                "SET sql_log_bin = 0",
                "ALTER TABLE t MODIFY b BIGINT",
                "ALTER TABLE u ADD b BIGINT",
                "SET sql_log_bin = 1",
                "INSERT INTO t VALUES (1, 2)",
                "INSERT INTO u VALUES (1, 2)");

        assertThat(run.maps)
                .hasSize(2)
                .allSatisfy(
                        map ->
                                assertThatThrownBy(
                                                () ->
                                                        TableMapResolver.resolve(
                                                                map,
                                                                run.ours.definition(
                                                                        run.id(map.table()))))
                                        .hasMessageContainingAll(
                                                run.db + "." + map.table(), "binlog_row_metadata"));
        assertThat(TableMapResolver.resolve(run.maps.get(0), null).columns())
                .extracting(Column::name)
                .containsExactly("@1", "@2");
    }

    @Test
    void followsGeneratedInvisibleKeysEvenWhereTheyAreNotShown() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        server.execute("SET GLOBAL show_gipk_in_create_table_and_information_schema = OFF");
        try {
            Run run = new Run(server);
            run.follow(
                    "SET sql_generate_invisible_primary_key = ON",
                    "CREATE TABLE t (a INT)",
                    "INSERT INTO t VALUES (1)");

            assertThat(TableMapResolver.resolve(run.maps.get(0), run.ours.definition(run.id("t"))))
                    .isEqualTo(run.load().definition(run.id("t")))
                    .extracting(TableDefinition::primaryKey)
                    .isEqualTo(List.of(0));
        } finally {
            server.execute("SET GLOBAL show_gipk_in_create_table_and_information_schema = ON");
        }
    }

    @Test
    void appliesATwoPhaseAlterOnce() throws IOException {
        Run run = new Run(TestServer.shared(Flavor.MARIADB), "CREATE TABLE t (a INT, b BIGINT)");
        run.follow(
                "SET binlog_alter_two_phase = ON",
                "ALTER TABLE t CHANGE a b INT, CHANGE b a BIGINT, FORCE");

        assertThat(run.statements).filteredOn(s -> s.sql().startsWith("ALTER")).hasSize(2);
        assertThat(run.ours).isEqualTo(run.load());
    }

    @Test
    void namedMapsAndFoldedNames() throws IOException {
        try (TestServer server =
                TestServer.start(
                        Flavor.MARIADB,
                        "--binlog-row-metadata=FULL",
                        "--lower-case-table-names=1")) {
            Run run = new Run(server);
            run.follow(
                    "CREATE TABLE Orders (id INT(5) ZEROFILL PRIMARY KEY, u UUID UNIQUE, note TEXT UNIQUE,"
                            + " e ENUM('😀'), ip INET6) WITH SYSTEM VERSIONING",
                    "INSERT INTO orders (id) VALUES (1)",
                    "SET system_versioning_alter_history = KEEP",
                    "ALTER TABLE ORDERS MODIFY ip INET6 FIRST, MODIFY id BIGINT, DROP e");
            TableDefinition first =
                    run.start.apply(run.statements.get(0)).schemas().captured().get(0);
            TableDefinition later = run.load().definition(run.id("OrderS"));
            TableMapEvent map = run.maps.get(0);

            assertThat(run.ours).isEqualTo(run.load());
            assertThat(TableMapResolver.resolve(map, first)).isSameAs(first);
            assertThat(TableMapResolver.resolve(map, later).columns())
                    .extracting(
                            c -> c.name() + " " + c.type().kind() + (c.hidden() ? " hidden" : ""))
                    .containsExactly(
                            "id INT",
                            "u UUID",
                            "note TEXT",
                            "e ENUM",
                            "ip INET6",
                            "row_start TIMESTAMP hidden",
                            "row_end TIMESTAMP hidden",
                            "DB_ROW_HASH_1 BIGINT hidden");
            assertThat(TableMapResolver.resolve(map, later).uniqueKeys()).isEmpty();
            assertThat(TableMapResolver.resolve(map, later).primaryKey()).containsExactly(0);
        }
    }

    /** A database of its own, and what following its log comes to. */
    private static final class Run {
        final TestServer server;
        final String db;
        final SchemaState start;
        final List<StatementEffect> effects = new ArrayList<>();
        SchemaState ours;
        List<Statement> statements;
        List<TableMapEvent> maps;

        Run(TestServer server, String... setup) throws IOException {
            this.server = server;
            this.db = server.newDatabase();
            server.executeIn(db, setup);
            this.start = load();
            this.ours = start;
        }

        void follow(String... sql) throws IOException {
            FilePosition from = server.endPosition();
            server.executeIn(db, sql);
            List<Event> events = LoggedDdl.since(server, from);
            statements = LoggedDdl.statements(events);
            maps = LoggedDdl.maps(events);
            for (Statement statement : statements) {
                SchemaState.Applied applied = ours.apply(statement);
                ours = applied.schemas();
                effects.addAll(applied.effects());
            }
        }

        SchemaState load() throws IOException {
            try (Connection connection = Connection.open(server.address(), server.credentials())) {
                return new ServerCatalog(connection).load(new TableFilter(db, ".*"));
            }
        }

        TableId id(String table) {
            return new TableId(db, table);
        }
    }
}
