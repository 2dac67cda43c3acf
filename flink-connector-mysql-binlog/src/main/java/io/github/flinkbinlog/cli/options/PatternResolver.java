package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * Settles how to read each pattern of {@code --database} and {@code --table}, by the names that
 * exist. A pattern that matches as a regular expression is one. Otherwise another reading counts if
 * it is the only one that matches anything.
 */
final class PatternResolver {
    private static final Pattern ALTERNATIVES = Pattern.compile("\\w+(\\|\\w+)+");

    private final TableNames names;
    private final String where;
    private final Consumer<String> messages;
    private boolean allMatch = true;
    private boolean allMatchAsRegex = true;
    private @Nullable String unusable;

    /**
     * @param where where the names were seen, such as "on the server"
     */
    PatternResolver(TableNames names, String where, Consumer<String> messages) {
        this.names = names;
        this.where = where;
        this.messages = messages;
    }

    TableSelection resolve(
            String given, List<String> databasePatterns, List<String> tablePatterns) {
        List<PatternReading> databases = new ArrayList<>();
        for (String pattern : databasePatterns) {
            databases.addAll(
                    new Choice(
                                    "database",
                                    PatternReading::ofDatabase,
                                    names,
                                    names::explainMissingDatabase)
                            .of(pattern));
        }
        Predicate<TableId> inDatabases = TableSelection.anyMatches(databases);
        Choice choice =
                new Choice(
                        "table",
                        PatternReading::ofTable,
                        names.only(inDatabases),
                        pattern -> names.explainMissingTable(pattern, inDatabases));
        List<PatternReading> tables = new ArrayList<>();
        for (String pattern : tablePatterns) {
            tables.addAll(choice.of(pattern));
        }
        return new TableSelection(given, databases, tables);
    }

    /** Whether every pattern selects a table. */
    boolean allMatch() {
        return allMatch;
    }

    /**
     * Whether every pattern selects a table as a regular expression, which more names cannot
     * change.
     */
    boolean allMatchAsRegex() {
        return allMatch && allMatchAsRegex;
    }

    /** Why a pattern has no meaning at all, or null if each has one. */
    @Nullable
    String unusable() {
        return unusable;
    }

    /** Chooses among the readings of one option's patterns. */
    private final class Choice {
        private final String noun;
        private final Function<String, List<PatternReading>> readingsOf;
        private final TableNames candidates;
        private final UnaryOperator<String> explanation;

        Choice(
                String noun,
                Function<String, List<PatternReading>> readingsOf,
                TableNames candidates,
                UnaryOperator<String> explanation) {
            this.noun = noun;
            this.readingsOf = readingsOf;
            this.candidates = candidates;
            this.explanation = explanation;
        }

        List<PatternReading> of(String pattern) {
            List<PatternReading> readings = readingsOf.apply(pattern);
            Map<PatternReading, Set<TableId>> matches = candidates.matches(readings);
            PatternReading first = matches.keySet().stream().findFirst().orElse(null);
            List<String> items = PatternReading.items(pattern);
            if (first != null && first.isRegex()) {
                warnOfGaps(pattern, first, matches);
                return List.of(first);
            }
            allMatchAsRegex = false;
            if (first == null && !items.equals(List.of(pattern))) {
                return items.stream().flatMap(item -> of(item).stream()).toList();
            } else if (first != null && matches.size() == 1) {
                messages.accept(
                        "%s is read as %s, and matches %s."
                                .formatted(
                                        option(pattern),
                                        first.meaning(),
                                        describe(matches, first)));
                return List.of(first);
            } else if (first == null) {
                return unmatched(pattern, readings);
            }
            allMatch = false;
            String choices =
                    matches.keySet().stream()
                            .map(
                                    reading ->
                                            describe(matches, reading)
                                                    + " with "
                                                    + asOptions(reading))
                            .collect(Collectors.joining("; or "));
            String ambiguity =
                    option(pattern)
                            + " matches nothing as a regular expression, and has several other meanings. Select "
                            + choices
                            + ".";
            if (readings.get(0).isRegex()) {
                messages.accept("warning: " + ambiguity);
            } else {
                unusable = ambiguity;
            }
            return List.of(readings.get(0));
        }

        /** Where the regular expression leaves out what the user may well have meant. */
        private void warnOfGaps(
                String pattern, PatternReading regex, Map<PatternReading, Set<TableId>> matches) {
            Set<TableId> selected = matches.getOrDefault(regex, Set.of());
            matches.forEach(
                    (other, tables) -> {
                        if (!selected.containsAll(tables)) {
                            messages.accept(
                                    "warning: %s is a regular expression, and matches %s. For %s, write %s."
                                            .formatted(
                                                    option(pattern),
                                                    describe(matches, regex),
                                                    describe(matches, other),
                                                    asOptions(other)));
                        }
                    });
            if (ALTERNATIVES.matcher(pattern).matches()) {
                Pattern.compile("\\|").splitAsStream(pattern).forEach(this::of);
            }
        }

        /** The readings that apply to tables which are still to be created. */
        private List<PatternReading> unmatched(String pattern, List<PatternReading> readings) {
            allMatch = false;
            String fact =
                    option(pattern)
                            + " matches no "
                            + noun
                            + " "
                            + where
                            + ". "
                            + explanation.apply(pattern);
            boolean hasWildcard = pattern.contains("*") || pattern.contains("?");
            if (!readings.get(0).isRegex() && !hasWildcard) {
                unusable = fact + " Nor is it a valid regular expression.";
            } else {
                messages.accept("warning: " + fact);
            }
            return hasWildcard && readings.get(0).isRegex() ? readings.subList(0, 1) : readings;
        }

        private String option(String pattern) {
            return "--" + noun + " '" + pattern + "'";
        }

        private String describe(Map<PatternReading, Set<TableId>> matches, PatternReading reading) {
            return TableNames.list(matches.getOrDefault(reading, Set.of()));
        }

        private String asOptions(PatternReading reading) {
            String database =
                    reading.databases().equals(PatternReading.ANY)
                            ? ""
                            : "--database '" + reading.databases() + "' ";
            return (noun.equals("table")
                            ? database + "--table '" + reading.tables() + "'"
                            : database)
                    .strip();
        }
    }
}
