package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.io.Serializable;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import javax.annotation.Nullable;

/**
 * Which tables are captured: two regular expressions, each matched whole and ignoring case.
 *
 * <p>The server's own databases never match. Nor do the working copies that online schema change
 * tools make of a table that matches, since their rows are that table's again.
 */
@Internal
public final class TableFilter implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final Set<String> SYSTEM_DATABASES =
            Set.of("information_schema", "mysql", "performance_schema", "sys");

    private final Pattern databases;
    private final Pattern tables;

    public TableFilter(String databases, String tables) {
        this.databases = compile("database-name", databases);
        this.tables = compile("table-name", tables);
    }

    /** Reads a pattern for names, which the given option has set. */
    public static Pattern compile(String option, String regex) {
        try {
            return Pattern.compile(
                    regex, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL);
        } catch (PatternSyntaxException e) {
            throw new BinlogException(
                    ("'%s' is a regular expression, but '%s' is not one: %s."
                                    + " Write .* for any text, and \\Q...\\E around a literal name.")
                            .formatted(option, regex, e.getDescription()),
                    e);
        }
    }

    public String databases() {
        return databases.pattern();
    }

    public String tables() {
        return tables.pattern();
    }

    public boolean matches(TableId id) {
        return matchesDatabase(id.database())
                && tables.matcher(id.table()).matches()
                && !isWorkingCopy(id);
    }

    public boolean matchesDatabase(String database) {
        return !SYSTEM_DATABASES.contains(database.toLowerCase(Locale.ROOT))
                && databases.matcher(database).matches();
    }

    /** Returns whether an online schema change of a captured table would use this name. */
    public boolean isWorkingCopy(TableId id) {
        return matchesDatabase(id.database())
                && OnlineSchemaChangeTables.belongsToAny(id.table(), tables);
    }

    public void writeTo(ByteBuilder out) {
        out.lenencString(databases()).lenencString(tables());
    }

    public static TableFilter readFrom(ByteCursor in) {
        return new TableFilter(in.lenencString(), in.lenencString());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TableFilter that
                && databases().equals(that.databases())
                && tables().equals(that.tables());
    }

    @Override
    public int hashCode() {
        return Objects.hash(databases(), tables());
    }

    @Override
    public String toString() {
        return "database-name '" + databases() + "' and table-name '" + tables() + "'";
    }
}
