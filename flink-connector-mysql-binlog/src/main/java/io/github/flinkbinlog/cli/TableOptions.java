package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.TableFilter;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** Which tables to show. */
final class TableOptions {
    private static final Pattern ANY = Pattern.compile(".*");

    @Option(
            names = "--database",
            paramLabel = "REGEX",
            description = "Only these databases. Matched whole, ignoring case.")
    private Pattern databases = ANY;

    @Option(names = "--table", paramLabel = "REGEX", description = "Only these tables.")
    private Pattern tables = ANY;

    @Option(
            names = "--exclude",
            paramLabel = "LIST",
            description =
                    "Not these tables: database.table, separated by commas. Each half is a regular expression in which \\. matches any character.")
    private String excluded = "";

    boolean limitsDatabases() {
        return databases != ANY;
    }

    boolean limitsTables() {
        return tables != ANY;
    }

    /** Unlike {@link #toFilter()}, this also takes the server's own databases. */
    Predicate<String> databases() {
        return ignoringCase(databases);
    }

    Predicate<String> tables() {
        return ignoringCase(tables);
    }

    TableFilter toFilter() {
        return new TableFilter(databases.pattern(), tables.pattern()).excluding(excluded());
    }

    NamePatterns excluded() {
        return NamePatterns.ofTables(excluded);
    }

    private static Predicate<String> ignoringCase(Pattern given) {
        return TableFilter.compile("table-name", given.pattern()).asMatchPredicate();
    }
}
