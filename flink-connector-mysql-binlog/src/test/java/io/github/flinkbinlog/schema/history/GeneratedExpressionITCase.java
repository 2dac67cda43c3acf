package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.sql.GeneratedExpression;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Compares the user's text of an expression with the two forms in which a server prints it. */
class GeneratedExpressionITCase {
    /** No two of these mean the same. */
    private static final List<String> EXPRESSIONS =
            List.of(
                    "a + b * 2",
                    "(a + b) * 2",
                    "a - b - 1",
                    "a - (b - 1)",
                    "-a * 1.5",
                    "a MOD 3",
                    "MOD(b, 3) DIV 2",
                    "a << 2 | b & 1",
                    "a != b AND b >= 0 OR a IS NULL",
                    "a != b AND (b >= 0 OR a IS NULL)",
                    "IF(a IS NOT NULL, 'y', NULL)",
                    "IF(a IS NULL, 'y', NULL)",
                    "a BETWEEN 1 AND 5",
                    "a NOT IN (1, 2)",
                    "s NOT LIKE 'x%'",
                    "CASE WHEN a > 1 THEN 'big' ELSE 'small' END",
                    "CONCAT(LCASE(s), ' ', SUBSTRING(s, 1, 2))",
                    "CONCAT(s, 'it''s')",
                    "CONCAT(s, 'é')",
                    "CONCAT(s, 'É')",
                    "CEIL(a / 2) + POWER(b, 2)",
                    "COALESCE(a, b, 0)",
                    "DATE(d)",
                    "DAY(d)",
                    "DATE_ADD(d, INTERVAL 1 DAY)",
                    "d - INTERVAL 1 DAY",
                    "CAST(s AS UNSIGNED INTEGER)",
                    "CAST(a AS CHAR(10))",
                    "JSON_UNQUOTE(JSON_EXTRACT(j, '$.a'))");

    private static final List<String> ONLY_MYSQL = List.of("j->>'$.b'", "j->'$.b'");

    @EveryFlavor
    void eachExpressionEqualsItsPrintedFormsAndNoOther(Flavor flavor) throws IOException {
        List<String> expressions = new ArrayList<>(EXPRESSIONS);
        expressions.addAll(flavor == Flavor.MARIADB ? List.of() : ONLY_MYSQL);
        StringBuilder create =
                new StringBuilder("CREATE TABLE t (a INT, b INT, s TEXT, d DATETIME, j JSON");
        for (int i = 0; i < expressions.size(); i++) {
            create.append(", g%d VARCHAR(50) AS (%s)".formatted(i, expressions.get(i)));
        }
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(db, create + ") CHARSET utf8mb4");
        List<List<String>> written = expressionsOf(Scripts.after(create + ")").captured().get(0));
        String shown = server.query("SHOW CREATE TABLE " + db + ".t").get(0).get(1);
        List<List<String>> printed = expressionsOf(Scripts.after(shown).captured().get(0));
        List<List<String>> listed;
        try (Server source = Server.connect(server.serverSettings(), server.address())) {
            listed =
                    expressionsOf(
                            new ServerCatalog(source.connection())
                                    .definition(new TableId(db, "t")));
        }

        List<String> misjudged = new ArrayList<>();
        for (List<List<String>> form : List.of(printed, listed)) {
            for (int i = 0; i < expressions.size(); i++) {
                for (int j = 0; j < expressions.size(); j++) {
                    if (GeneratedExpression.same(written.get(i), form.get(j)) != (i == j)) {
                        misjudged.add(expressions.get(i) + " against " + form.get(j));
                    }
                }
            }
        }
        assertThat(misjudged).isEmpty();
    }

    private static List<List<String>> expressionsOf(TableDefinition table) {
        return table.columns().stream()
                .map(Column::expression)
                .filter(words -> !words.isEmpty())
                .toList();
    }
}
