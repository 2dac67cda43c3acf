package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables and views that a server or a log is known to have, to explain patterns by. */
@Internal
public record TableNames(Set<TableId> tables, Set<TableId> views) {
    private static final int NAMES_SHOWN = 5;

    /** Only the names that pass a test. */
    public TableNames only(Predicate<TableId> wanted) {
        return new TableNames(
                tables.stream().filter(wanted).collect(Collectors.toSet()),
                views.stream().filter(wanted).collect(Collectors.toSet()));
    }

    /**
     * The readings that match any table, each with its tables. Of those that match the same tables,
     * only the first counts.
     */
    public Map<PatternReading, Set<TableId>> matches(List<PatternReading> readings) {
        Map<PatternReading, Set<TableId>> matches = new LinkedHashMap<>();
        for (PatternReading reading : readings) {
            Set<TableId> matched = only(reading.toPredicate()).tables;
            if (!matched.isEmpty() && !matches.containsValue(matched)) {
                matches.put(reading, matched);
            }
        }
        return matches;
    }

    /** A sentence for a pattern that matches no database. */
    public String explainMissingDatabase(String pattern) {
        if (PatternReading.ofDatabase(pattern).stream()
                .anyMatch(reading -> TableFilter.isSystem(reading.databases()))) {
            return "The server's own databases are never captured, and only the tool's events command shows them.";
        }
        return nearest(tables.stream().map(TableId::database), name -> distance(name, pattern));
    }

    /**
     * A sentence for a pattern that matches no table.
     *
     * @param inDatabases which tables the pattern for databases accepts
     */
    public String explainMissingTable(String pattern, Predicate<TableId> inDatabases) {
        Predicate<TableId> named =
                PatternReading.ofTable(pattern).stream()
                        .map(PatternReading::toPredicate)
                        .reduce(id -> false, Predicate::or);
        TableNames found = only(named);
        Set<TableId> namedViews = found.only(inDatabases).views;
        if (!namedViews.isEmpty()) {
            return list(namedViews)
                    + (namedViews.size() == 1 ? " is a view" : " are views")
                    + ", and the binlog has only the rows of base tables. Name those instead.";
        } else if (!found.tables.isEmpty()) {
            return "It matches only in another database: " + list(found.tables) + ".";
        }
        return nearest(
                tables.stream(),
                id ->
                        Math.min(distance(id.table(), pattern), distance(id.toString(), pattern))
                                + (inDatabases.test(id) ? 0 : 1));
    }

    private static <T extends Comparable<T>> String nearest(
            Stream<T> names, Function<T, Integer> distance) {
        Map<T, Integer> distances =
                names.distinct().collect(Collectors.toMap(name -> name, distance));
        return distances.isEmpty()
                ? "There are none at all."
                : distances.entrySet().stream()
                        .sorted(
                                Map.Entry.<T, Integer>comparingByValue()
                                        .thenComparing(Map.Entry.comparingByKey()))
                        .limit(NAMES_SHOWN)
                        .map(entry -> entry.getKey().toString())
                        .collect(Collectors.joining(", ", "The nearest names are ", "."));
    }

    /** The first few names in order, and how many more there are. */
    public static String list(Collection<TableId> names) {
        return names.stream()
                        .sorted()
                        .limit(NAMES_SHOWN)
                        .map(TableId::toString)
                        .collect(Collectors.joining(", "))
                + (names.size() > NAMES_SHOWN
                        ? " and " + (names.size() - NAMES_SHOWN) + " more"
                        : "");
    }

    /** Levenshtein's edit distance, ignoring case. */
    private static int distance(String name, String pattern) {
        int[] row = IntStream.rangeClosed(0, pattern.length()).toArray();
        for (int i = 0; i < name.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < pattern.length(); j++) {
                int replaced = diagonal + (name.regionMatches(true, i, pattern, j, 1) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, Math.min(row[j], diagonal) + 1);
            }
        }
        return row[pattern.length()];
    }
}
