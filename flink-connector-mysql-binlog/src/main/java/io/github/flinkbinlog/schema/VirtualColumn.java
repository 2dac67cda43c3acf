package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.ServerVersion;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * A generated column that is not stored. The binlog has the value that the writer's session
 * computed, which in two known cases is not the one that SELECT gives.
 */
@Internal
public record VirtualColumn(TableDefinition table, Column column) {
    /** Functions whose result depends on the session's time zone or language, or on the clock. */
    private static final Set<String> SESSION_FUNCTIONS =
            Set.of(
                    "from_unixtime",
                    "unix_timestamp",
                    "dayname",
                    "monthname",
                    "current_timestamp",
                    "curdate",
                    "curtime",
                    "sysdate",
                    "utc_date",
                    "utc_time",
                    "utc_timestamp");

    /** The types that the server keeps outside the row's buffer. */
    private static final Set<Kind> BLOB_KINDS =
            Set.of(Kind.TEXT, Kind.BLOB, Kind.JSON, Kind.GEOMETRY);

    /** Returns the ways in which the logged values of the column can be wrong on this server. */
    public List<String> warnings(ServerVersion version) {
        String name = "The virtual column " + column.name() + " of " + table.id();
        List<String> warnings = new ArrayList<>();
        if (dependsOnSession()) {
            warnings.add(
                    name
                            + " depends on the session that computes it. The snapshot uses the server's default time zone and language, so a writer with other settings, or an expression that reads the clock, logs values that do not match the rows they retract. Make the column STORED, or compute it in Flink.");
        }
        if (!version.isMariaDb()
                && !version.atLeast(8, 0, 0)
                && BLOB_KINDS.contains(column.type().kind())) {
            warnings.add(
                    name
                            + " can be wrong in the binlog: when a REPLACE displaces two or more rows, MySQL 5.7 may log a displaced row's value for the new row. Make the column STORED or a VARCHAR, or compute it in Flink.");
        }
        return warnings;
    }

    /** Converting between a TIMESTAMP and any other type uses the session's time zone. */
    private boolean dependsOnSession() {
        List<String> words = column.expression();
        boolean readsTimestamp =
                table.columns().stream()
                        .anyMatch(
                                c -> c.type().kind() == Kind.TIMESTAMP && words.contains(c.key()));
        return readsTimestamp != (column.type().kind() == Kind.TIMESTAMP)
                || words.stream().anyMatch(SESSION_FUNCTIONS::contains);
    }
}
