package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which tables to show. */
@Internal
public final class TableOptions {
    /** A star right after a name is seldom meant to repeat its last character. */
    private static final Pattern LIKELY_WILDCARD = Pattern.compile("(?<!\\\\)\\w[*?]");

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = {"-d", "--database"},
            paramLabel = "PATTERN",
            description = "Only these databases. Written as for --table.")
    private List<String> databases = new ArrayList<>();

    @Option(
            names = "--table",
            paramLabel = "PATTERN",
            description =
                    "Only these tables: a regular expression, matched whole and ignoring case. If that matches none: a name, shop.orders, a list, orders_%% or orders_*. It may be repeated.")
    private List<String> tables = new ArrayList<>();

    @Option(
            names = "--exclude",
            paramLabel = "LIST",
            description =
                    "Not these tables: database.table, separated by commas. Each half is a regular expression in which \\. matches any character.")
    private String excluded = "";

    private boolean checked;
    private boolean allMatch = true;

    /** The database in a server's URL stands for {@code --database}, unless that is given. */
    public void defaultDatabase(@Nullable String name) {
        if (name != null && databases.isEmpty()) {
            databases = List.of(PatternReading.literal(name));
        }
    }

    public NamePatterns excluded() {
        return NamePatterns.ofTables(excluded);
    }

    public TableFilter filterOf(TableSelection selection) {
        return selection.toFilter().excluding(excluded());
    }

    /** The patterns as they were typed. */
    public String given() {
        return Stream.concat(
                        databases.stream().map(pattern -> "--database '" + pattern + "'"),
                        tables.stream().map(pattern -> "--table '" + pattern + "'"))
                .collect(Collectors.joining(" "));
    }

    /** Each pattern in its first reading, which is the regular expression if it is a valid one. */
    public TableSelection verbatim() {
        return new TableSelection(
                given(),
                databases.stream()
                        .map(pattern -> PatternReading.ofDatabase(pattern).get(0))
                        .toList(),
                tables.stream().map(pattern -> PatternReading.ofTable(pattern).get(0)).toList());
    }

    /**
     * Settles how the patterns are read. Plain names need no search for that, so they are checked
     * only later, by {@link #explainMissing}.
     *
     * @param checkNow whether there may be no later
     */
    public TableSelection select(KnownNames names, boolean checkNow, Terminal terminal)
            throws IOException {
        boolean arePlain =
                patterns().allMatch(pattern -> pattern.matches("[\\p{L}\\p{N}_-]+|\\.\\*"));
        if ((arePlain && !checkNow) || patterns().allMatch(PatternReading.ANY::equals)) {
            return verbatim();
        }
        PatternResolver resolver = resolver(names, terminal);
        TableSelection selection = resolver.resolve(given(), databases, tables);
        String unusable = resolver.unusable();
        if (unusable != null) {
            throw new ParameterException(command.commandLine(), unusable);
        }
        allMatch = resolver.allMatch();
        return selection;
    }

    /**
     * Warns of each pattern that matches no table, unless that has been done.
     *
     * @param printed the tables that had any output
     * @return whether there is such a pattern
     */
    public boolean explainMissing(Set<TableId> printed, KnownNames names, Terminal terminal)
            throws IOException {
        if (!checked
                && !tryOn(new TableNames(printed, Set.of())).allMatch()
                && !patterns().allMatch(PatternReading.ANY::equals)) {
            PatternResolver resolver = resolver(names, terminal);
            resolver.resolve(given(), databases, tables);
            allMatch = resolver.allMatch();
        }
        return !allMatch;
    }

    private PatternResolver resolver(KnownNames names, Terminal terminal) throws IOException {
        checked = true;
        boolean needsAll = patterns().anyMatch(pattern -> LIKELY_WILDCARD.matcher(pattern).find());
        TableNames found =
                names.find(
                        onServer -> tryOn(onServer).allMatch(),
                        soFar -> !needsAll && tryOn(soFar).allMatchAsRegex());
        return new PatternResolver(found, names.where(), terminal::say);
    }

    private PatternResolver tryOn(TableNames names) {
        PatternResolver trial = new PatternResolver(names, "", message -> {});
        trial.resolve("", databases, tables);
        return trial;
    }

    private Stream<String> patterns() {
        return Stream.concat(databases.stream(), tables.stream());
    }
}
