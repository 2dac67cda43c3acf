package io.github.flinkbinlog.cli.setup;

import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reports all cascading foreign keys as one finding, since a schema often has dozens. */
final class ForeignKeyFinding {
    private ForeignKeyFinding() {}

    static Finding of(List<CascadingForeignKey> cascades) {
        Map<TableId, List<CascadingForeignKey>> byTable =
                cascades.stream()
                        .collect(
                                Collectors.groupingBy(
                                        CascadingForeignKey::table,
                                        TreeMap::new,
                                        Collectors.toList()));
        List<String> remedy = new ArrayList<>();
        // One statement cannot drop a key and add another with the same name.
        byTable.forEach(
                (table, keys) -> {
                    remedy.add(
                            alter(
                                    table,
                                    keys,
                                    key -> "DROP FOREIGN KEY " + Sql.identifier(key.name())));
                    remedy.add(
                            alter(
                                    table,
                                    keys,
                                    key ->
                                            "ADD CONSTRAINT "
                                                    + Sql.identifier(key.name())
                                                    + " FOREIGN KEY "
                                                    + key.reference()));
                });
        String message =
                ("%s with CASCADE or SET NULL in %s (%s). The server does not log the rows that such a key"
                                + " changes, so a job misses those changes unless it has 'scan.unlogged-changes' = 'repair'. Otherwise make the keys RESTRICT, and change the rows with statements of their own.")
                        .formatted(
                                Verdict.counted(cascades.size(), "key"),
                                Verdict.counted(byTable.size(), "table"),
                                byTable.keySet().stream()
                                        .map(TableId::toString)
                                        .collect(Collectors.joining(", ")));
        return Finding.Level.WARNING.on("foreign keys", message).mendedBy(remedy);
    }

    private static String alter(
            TableId table,
            List<CascadingForeignKey> keys,
            Function<CascadingForeignKey, String> clause) {
        return "ALTER TABLE "
                + table.quoted()
                + " "
                + keys.stream().map(clause).collect(Collectors.joining(", "));
    }
}
