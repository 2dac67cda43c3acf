package io.github.flinkbinlog.schema.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.ColumnType;
import java.io.IOException;
import java.util.List;
import java.util.Map;

class ServerCatalogITCase {

    @EveryFlavor
    void loadsWithBinaryResultsAndOddNames(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        String odd = "it's `a` \\ 表";
        server.executeIn(
                db,
                "CREATE TABLE "
                        + Sql.identifier(odd)
                        + " (a INT COMMENT 'größe', b CHAR(3) CHARSET gbk,"
                        + " PRIMARY KEY (b, a)) COMMENT 'of note'",
                "CREATE TABLE t (x INT) ENGINE=MyISAM",
                "CREATE TABLE _t_gho (x INT, y INT)",
                "CREATE VIEW v AS SELECT 1 one");
        try (Connection connection = Connection.open(server.address(), server.credentials())) {
            connection.execute("SET character_set_results = binary");
            ServerCatalog catalog = new ServerCatalog(connection);
            TableId id = new TableId(db, odd);
            SchemaState schemas = catalog.load(new TableFilter(db, ".*"));

            assertThat(schemas.captured())
                    .extracting(t -> t.id().table())
                    .containsExactly(odd, "t");
            assertThat(schemas.definition(new TableId(db, "_t_gho")).columns()).hasSize(2);
            assertThat(catalog.definition(id)).isEqualTo(schemas.definition(id));
            assertThat(catalog.definition(id).primaryKey()).containsExactly(1, 0);
            assertThat(catalog.definition(new TableId(db, "T"))).isNull();
            assertThat(catalog.definition(new TableId(db, "v"))).isNull();
            assertThat(catalog.status(id))
                    .isEqualTo(new TableStatus("InnoDB", true, 0, "of note", Map.of("a", "größe")));
            assertThat(catalog.status(new TableId(db, "t")).transactional()).isFalse();
            assertThat(catalog.status(new TableId(db, "v"))).isNull();
            assertThat(catalog.databases()).contains(db).doesNotContain("mysql");
            assertThat(catalog.tables(db)).containsExactly("_t_gho", odd, "t");
            assertThat(catalog.load(new TableFilter("no such database", ".*")).captured())
                    .isEmpty();
        }
    }

    @EveryFlavor
    void recoversLabelsThatInformationSchemaGarbles(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (e ENUM('a', '😀', 'why?', 'x😎'), s SET('b', '👍') NOT NULL)"
                        + " CHARSET utf8mb4 COLLATE utf8mb4_bin",
                "INSERT INTO t VALUES (2, 2), (3, 1)");
        try (Connection connection = Connection.open(server.address(), server.credentials())) {
            List<Column> columns =
                    new ServerCatalog(connection).definition(new TableId(db, "t")).columns();

            String unused = flavor.isMariaDb() ? "x😎" : ColumnType.UNKNOWN_LABEL;
            assertThat(columns.get(0).type().labels()).containsExactly("a", "😀", "why?", unused);
            assertThat(columns.get(1).type().labels()).containsExactly("b", "👍");
        }
    }

    @EveryFlavor
    void findsOnlyKeysThatChangeRows(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        String child =
                "CREATE TABLE %1$s (p INT, CONSTRAINT k_%1$s FOREIGN KEY (p) REFERENCES p (id) %2$s)";
        server.executeIn(
                db,
                "CREATE TABLE p (id INT PRIMARY KEY)",
                child.formatted("a", "ON DELETE CASCADE"),
                child.formatted("b", "ON DELETE NO ACTION ON UPDATE SET NULL"),
                child.formatted("c", "ON DELETE RESTRICT"),
                child.formatted("other", "ON DELETE CASCADE"));
        try (Connection connection = Connection.open(server.address(), server.credentials())) {
            assertThat(new ServerCatalog(connection).cascades(new TableFilter(db, ".")))
                    .extracting(CascadingForeignKey::name)
                    .isEqualTo(server.isMySql(9, 6) ? List.of() : List.of("k_a", "k_b"));
        }
    }
}
