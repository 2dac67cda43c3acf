package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LoggedTables;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/** Explains why the options {@code database-name} and {@code table-name} match no table. */
final class UnmatchedPatterns {
    private UnmatchedPatterns() {}

    static String onServer(TableFilter filter, Connection connection) throws IOException {
        TableNames names = new ServerCatalog(connection).names();
        String misreading = misreading(filter, names);
        boolean mayBeHidden =
                misreading == null
                        && !namesView(filter, names)
                        && !new SelectGrants(connection).isGlobal();
        return filter.asOptions()
                + " match no table on the server. "
                + (misreading != null ? misreading : missing(filter, names))
                + (mayBeHidden
                        ? " If the table exists, the user cannot see it: GRANT SELECT ON *.* TO the user."
                        : "");
    }

    static String inFiles(TableFilter filter, Binlog log) throws IOException {
        TableNames names =
                LoggedTables.in(log).only(table -> !TableFilter.isSystem(table.database()));
        String misreading = misreading(filter, names);
        return filter.asOptions()
                + " match no table with rows in the files. "
                + (misreading != null ? misreading : missing(filter, names));
    }

    /** The remedy if a pattern was meant in another syntax, or else null. */
    private static @Nullable String misreading(TableFilter filter, TableNames names) {
        TableNames candidates = names.only(inDatabases(filter));
        if (candidates.tables().isEmpty()) {
            List<PatternReading> meant =
                    meant(filter.databases(), PatternReading::ofDatabase, names);
            return meant.isEmpty()
                    ? null
                    : "'database-name' is a regular expression, not %s. Set 'database-name' = '%s'."
                            .formatted(meaning(meant), anyOf(meant, PatternReading::databases));
        } else if (!candidates
                .only(new PatternReading("", PatternReading.ANY, filter.tables()).toPredicate())
                .tables()
                .isEmpty()) {
            return "The tables of that name are excluded, or are left out by the other options.";
        }
        List<PatternReading> meant = meant(filter.tables(), PatternReading::ofTable, candidates);
        if (meant.isEmpty()) {
            return null;
        }
        boolean qualified =
                meant.stream().noneMatch(reading -> reading.databases().equals(PatternReading.ANY));
        return "'table-name' is a regular expression for the table's name alone, not %s. Set %s'table-name' = '%s'."
                .formatted(
                        meaning(meant),
                        qualified
                                ? "'database-name' = '"
                                        + anyOf(meant, PatternReading::databases)
                                        + "' and "
                                : "",
                        anyOf(meant, PatternReading::tables));
    }

    private static boolean namesView(TableFilter filter, TableNames names) {
        return names.views().stream().anyMatch(filter::matches);
    }

    private static String missing(TableFilter filter, TableNames names) {
        return names.only(inDatabases(filter)).tables().isEmpty() && !namesView(filter, names)
                ? "No database with tables matches. "
                        + names.explainMissingDatabase(filter.databases())
                : names.explainMissingTable(filter.tables(), inDatabases(filter));
    }

    private static Predicate<TableId> inDatabases(TableFilter filter) {
        return table -> filter.matchesDatabase(table.database());
    }

    /** For each item of the pattern, the first reading that matches a table, if there is one. */
    private static List<PatternReading> meant(
            String pattern, Function<String, List<PatternReading>> readings, TableNames names) {
        return PatternReading.items(pattern).stream()
                .flatMap(item -> names.matches(readings.apply(item)).keySet().stream().limit(1))
                .toList();
    }

    private static String meaning(List<PatternReading> meant) {
        return meant.size() > 1 || meant.get(0).isRegex() ? "a list" : meant.get(0).meaning();
    }

    private static String anyOf(
            List<PatternReading> readings, Function<PatternReading, String> part) {
        return readings.stream().map(part).distinct().collect(Collectors.joining("|"));
    }
}
