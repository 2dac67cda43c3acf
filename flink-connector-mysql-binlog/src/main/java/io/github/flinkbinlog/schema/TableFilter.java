package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * Which tables are captured: those that the included patterns match and the excluded ones do not.
 * Patterns match whole names, ignoring case.
 *
 * <p>The server's own databases never match. Nor do the working copies that online schema change
 * tools make of a table that matches, since their rows are that table's again.
 */
@Internal
public final class TableFilter implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final Set<String> SYSTEM_DATABASES =
            Set.of("information_schema", "mysql", "performance_schema", "sys");

    private static final Pattern PLAIN_NAME = Pattern.compile("[\\w-]+|\\\\Q[^\\\\]+\\\\E");

    static final int FLAGS = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL;

    /** Its text is empty if it was given as one pattern for databases and one for tables. */
    private final NamePatterns included;

    private final NamePatterns excluded;

    /** Further tables that match, in lower case and in order. */
    private final List<TableId> watched;

    public TableFilter(String databases, String tables) {
        this(
                new NamePatterns(
                        "",
                        List.of(
                                List.of(
                                        compile("database-name", databases),
                                        compile("table-name", tables)))),
                NamePatterns.NONE);
    }

    private TableFilter(NamePatterns included, NamePatterns excluded) {
        this(included, excluded, List.of());
    }

    private TableFilter(NamePatterns included, NamePatterns excluded, List<TableId> watched) {
        this.watched = watched;
        this.included = included;
        this.excluded = excluded;
    }

    /** Captures the tables of a list. */
    public static TableFilter of(NamePatterns tables) {
        return new TableFilter(tables, NamePatterns.NONE);
    }

    /** Returns a filter that leaves out the tables of a list. */
    public TableFilter excluding(NamePatterns tables) {
        return new TableFilter(included, tables, watched);
    }

    /**
     * Returns a filter that matches these tables besides those of its patterns. A reader uses it
     * for tables whose changes it has to see, and does not emit.
     */
    public TableFilter watching(Collection<TableId> tables) {
        return new TableFilter(
                included,
                excluded,
                tables.stream().map(TableId::lowerCase).distinct().sorted().toList());
    }

    /** Returns whether the patterns are plain names, so that no second table can come to match. */
    public boolean namesOneTable() {
        return PLAIN_NAME.matcher(databases()).matches() && PLAIN_NAME.matcher(tables()).matches();
    }

    /** Reads a pattern for names, which the given option has set. */
    public static Pattern compile(String option, String regex) {
        try {
            return Pattern.compile(regex, FLAGS);
        } catch (PatternSyntaxException e) {
            throw new BinlogException(
                    ("'%s' is a regular expression, but '%s' is not one: %s."
                                    + " Write .* for any text, and \\Q...\\E around a literal name.")
                            .formatted(option, regex, e.getDescription()),
                    e);
        }
    }

    /** Returns a regular expression that every captured database matches. */
    public String databases() {
        return alternatives(0);
    }

    /** Returns a regular expression that the name of every captured table matches. */
    public String tables() {
        return alternatives(1);
    }

    private String alternatives(int part) {
        return included.entries().stream()
                .map(entry -> entry.get(part).pattern())
                .distinct()
                .collect(Collectors.joining("|"));
    }

    public NamePatterns excluded() {
        return excluded;
    }

    public boolean matches(TableId id) {
        return matchesPatterns(id)
                || (!watched.isEmpty() && Collections.binarySearch(watched, id.lowerCase()) >= 0);
    }

    private boolean matchesPatterns(TableId id) {
        return !isSystem(id.database())
                && included.matches(id.database(), id.table())
                && !excluded.matches(id.database(), id.table())
                && !isWorkingCopy(id);
    }

    public boolean matchesDatabase(String database) {
        return (!isSystem(database) && included.matches(database))
                || watched.stream().anyMatch(id -> id.database().equalsIgnoreCase(database));
    }

    /** Returns whether a database is one of the server's own. */
    public static boolean isSystem(String database) {
        return SYSTEM_DATABASES.contains(database.toLowerCase(Locale.ROOT));
    }

    /** Returns whether an online schema change of an included table would use this name. */
    public boolean isWorkingCopy(TableId id) {
        for (List<Pattern> entry : included.entries()) {
            if (OnlineSchemaChangeTables.belongsToAny(id.table(), entry.get(1))
                    && entry.get(0).matcher(id.database()).matches()) {
                return !isSystem(id.database());
            }
        }
        return false;
    }

    public void writeTo(ByteBuilder out) {
        texts().forEach(out::lenencString);
        out.list(watched, TableId::writeTo);
    }

    /** Reads a filter as the given version of the stored definitions has it. */
    public static TableFilter readFrom(ByteCursor in, int version) {
        String databases = in.lenencString();
        String tables = in.lenencString();
        String list = version >= 2 ? in.lenencString() : "";
        String excluded = version >= 2 ? in.lenencString() : "";
        return (list.isEmpty()
                        ? new TableFilter(databases, tables)
                        : of(NamePatterns.ofTables(list)))
                .excluding(NamePatterns.ofTables(excluded))
                .watching(version >= 2 ? in.list(TableId::readFrom) : List.of());
    }

    private List<String> texts() {
        return List.of(databases(), tables(), included.text(), excluded.text());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof TableFilter that
                        && texts().equals(that.texts())
                        && watched.equals(that.watched));
    }

    @Override
    public int hashCode() {
        return texts().hashCode();
    }

    /** Returns the options that make this filter, as a user writes them. */
    public String asOptions() {
        return (included.text().isEmpty()
                        ? "'database-name' = '%s' and 'table-name' = '%s'"
                                .formatted(databases(), tables())
                        : "'tables' = '" + included.text() + "'")
                + (excluded.isEmpty() ? "" : " with 'tables.exclude' = '" + excluded.text() + "'");
    }

    @Override
    public String toString() {
        return (included.text().isEmpty()
                        ? "database-name '" + databases() + "' and table-name '" + tables() + "'"
                        : "tables '" + included.text() + "'")
                + (excluded.isEmpty() ? "" : " except '" + excluded.text() + "'");
    }
}
