package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.history.MigrationOracle.Stop;
import io.github.flinkbinlog.value.ColumnType;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Counts the migrations that stopped a job, and those that did so needlessly, by kind. Needless
 * means that the few rows at hand kept their values, though other rows might not have.
 */
final class StopTally {
    private final Map<String, Integer> needlessByKind = new TreeMap<>();
    private int migrations;
    private int stopping;
    private int needless;

    /** Counts one migration, and returns the kinds of its needless stops. */
    List<String> add(TableDefinition before, TableDefinition after, List<Stop> stops) {
        List<String> kinds =
                stops.stream()
                        .filter(Stop::needless)
                        .map(stop -> kind(stop.job(), before, after))
                        .distinct()
                        .toList();
        migrations++;
        stopping += stops.isEmpty() ? 0 : 1;
        needless += kinds.isEmpty() ? 0 : 1;
        kinds.forEach(kind -> needlessByKind.merge(kind, 1, Integer::sum));
        return kinds;
    }

    int migrations() {
        return migrations;
    }

    int stopping() {
        return stopping;
    }

    private static String kind(ColumnJob job, TableDefinition before, TableDefinition after) {
        String message = String.valueOf(job.stop());
        Column from = before.layout().column(job.column());
        Column to = after.layout().column(job.column());
        if (message.contains("cannot be followed")) {
            return "DDL that cannot be followed";
        } else if (!message.contains("changed the values of")) {
            return "ALTER IGNORE, or another change to the whole table";
        } else if (from == null || to == null) {
            return "an added, dropped or renamed column with no values";
        } else if (to.fill() == Column.Fill.EXPRESSION) {
            return "a generated column that is computed again";
        } else if (message.contains("(ALTER TABLE)")) {
            return "a type that prints another way, read as text or bytes";
        } else if (!family(from.type()).equals(family(to.type()))) {
            return "another kind of type";
        } else if (from.nullable() && !to.nullable()) {
            return "NOT NULL, with or without a new type";
        } else if (from.type().equals(to.type())) {
            return "AUTO_INCREMENT, or a column that is dropped and added again";
        }
        return "a type that may hold less: " + family(to.type());
    }

    private static String family(ColumnType type) {
        return switch (type.kind()) {
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT, DECIMAL, BIT -> "exact numbers";
            case FLOAT, DOUBLE -> "FLOAT and DOUBLE";
            case CHAR, VARCHAR, TEXT -> "text";
            case BINARY, VARBINARY, BLOB -> "bytes";
            case ENUM, SET -> "ENUM and SET";
            case YEAR, DATE, TIME, DATETIME, TIMESTAMP -> "dates and times";
            default -> type.kind().name();
        };
    }

    @Override
    public String toString() {
        return "%d migrations, of which %d stopped a job, and %d did so needlessly:%n"
                        .formatted(migrations, stopping, needless)
                + needlessByKind.entrySet().stream()
                        .map(kind -> "%6d %s%n".formatted(kind.getValue(), kind.getKey()))
                        .collect(Collectors.joining());
    }
}
