package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.conversion.ColumnConversion;
import io.github.flinkbinlog.schema.conversion.CopyRules;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Which of a table's columns before a statement became which columns after it. Names are in lower
 * case.
 *
 * @param origins the former name of each column, or the empty string for a new one. A column that
 *     is not listed had the same name.
 * @param onlyRenamed the columns that have a new name and certainly the same values
 */
@Internal
public record ColumnLineage(Map<String, String> origins, Set<String> onlyRenamed) {
    /** For when nothing but the names is known. */
    public static final ColumnLineage BY_NAME = new ColumnLineage(Map.of(), Set.of());

    public String originOf(String column) {
        return origins.getOrDefault(column, column);
    }

    static ColumnLineage of(MutableSchemaState before, Statement statement, TableId table) {
        ParsedStatement command = statement.command();
        if (command instanceof ParsedStatement.RenameTables rename) {
            for (ParsedStatement.Rename step : rename.steps()) {
                if (before.key(step.to()).equals(table)) {
                    return ofCopy(before, step.from());
                }
            }
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            return before.key(alter.table()).equals(table)
                    ? ofAlter(before, statement, alter)
                    : ofCopy(before, alter.table());
        }
        return BY_NAME;
    }

    /** The DDL that ran on the copy of an online schema change is the ALTER that it stands for. */
    private static ColumnLineage ofCopy(MutableSchemaState before, TableId copy) {
        CopyHistory history = before.copies.get(before.key(copy));
        return history == null ? BY_NAME : new ColumnLineage(history.origins(), Set.of());
    }

    private static ColumnLineage ofAlter(
            MutableSchemaState before, Statement statement, ParsedStatement.AlterTable alter) {
        TableStructure layout = before.layout(alter.table());
        if (layout == null) {
            return BY_NAME;
        }
        TableEditor.Edited edited;
        try {
            edited =
                    TableEditor.edit(
                            layout,
                            alter.alterations(),
                            before.collation(alter.table().database()),
                            statement.dialect());
        } catch (UnreadableStatementException e) {
            return BY_NAME;
        }
        CopyRules rules = CopyRules.ofAlter(statement.dialect(), alter.ignore());
        Map<String, String> origins = new HashMap<>();
        Set<String> onlyRenamed = new HashSet<>();
        for (TableEditor.Slot slot : edited.slots()) {
            Column column = slot.column();
            Column origin = slot.origin();
            origins.put(column.key(), origin == null ? "" : origin.key());
            if (origin != null
                    && !origin.key().equals(column.key())
                    && column.expression().isEmpty()
                    && ColumnConversion.of(origin, column, rules) == ColumnConversion.SAME) {
                onlyRenamed.add(column.key());
            }
        }
        return new ColumnLineage(origins, onlyRenamed);
    }
}
