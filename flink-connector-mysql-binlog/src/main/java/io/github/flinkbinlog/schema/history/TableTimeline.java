package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * Derives a table's definition at each point of a log from one definition of unknown age.
 *
 * <p>A dump does not say whether it was taken before, between or after the log's DDL. It counts as
 * older than a statement only if that and all later statements fit it, and none of them leads to
 * the columns that it already has. From there the DDL is applied forward, and undone backward as
 * far as that is exact.
 */
@Internal
public final class TableTimeline {
    private final TableDefinition supplied;
    private final List<Statement> ddl;
    private final SchemaState alone;

    /** The indexes of the statements that name the table. */
    private final List<Integer> own;

    /** How many of the statements had run when the supplied definition was taken. */
    private final int age;

    /**
     * @param ddl all DDL of the log, in order
     */
    public TableTimeline(TableDefinition supplied, List<Statement> ddl) {
        this.supplied = supplied;
        this.ddl = ddl;
        TableId id = supplied.id();
        alone =
                SchemaState.empty(
                                new TableFilter(
                                        Pattern.quote(id.database()), Pattern.quote(id.table())))
                        .with(supplied);
        own = IntStream.range(0, ddl.size()).filter(i -> changes(ddl.get(i), id)).boxed().toList();
        int first = 0;
        while (first < own.size() && !predates(first == 0 ? 0 : own.get(first - 1) + 1)) {
            first++;
        }
        age = first == 0 ? 0 : own.get(first - 1) + 1;
    }

    /** The definition after this many of the log's statements, or null if it is unknown. */
    public @Nullable TableDefinition after(int statements) {
        if (own.isEmpty()) {
            return supplied;
        } else if (statements < age) {
            return alone.rewind(ddl.subList(statements, age)).definition(supplied.id());
        }
        SchemaState state = alone;
        for (Statement statement : ddl.subList(age, statements)) {
            state = state.apply(statement).schemas();
        }
        return state.definition(supplied.id());
    }

    private boolean predates(int firstStatement) {
        List<Integer> later = own.stream().filter(i -> i >= firstStatement).toList();
        if (later.stream()
                .anyMatch(i -> ddl.get(i).command() instanceof ParsedStatement.CreateTable)) {
            return false;
        }
        SchemaState state = alone;
        int next = firstStatement;
        for (int index : later) {
            while (next <= index) {
                state = state.apply(ddl.get(next++)).schemas();
            }
            TableDefinition result = state.definition(supplied.id());
            if (result == null
                    ? !removesTable(ddl.get(index).command())
                    : supplied.readsAlike(result)) {
                return false;
            }
        }
        return true;
    }

    private boolean removesTable(ParsedStatement command) {
        if (command instanceof ParsedStatement.AlterTable alter) {
            return !alter.target().equals(supplied.id());
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            return rename.steps().stream().noneMatch(step -> step.to().equals(supplied.id()));
        }
        return !(command instanceof ParsedStatement.Unreadable);
    }

    /** Whether a statement creates, alters, renames or drops a table. */
    public static boolean changes(Statement statement, TableId table) {
        ParsedStatement command = statement.command();
        if (command instanceof ParsedStatement.CreateTable create) {
            return create.table().equals(table)
                    && (create.ifTaken() != ParsedStatement.IfTaken.KEEP || statement.tookEffect());
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            return alter.table().equals(table) || alter.target().equals(table);
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            return rename.steps().stream()
                    .anyMatch(step -> step.from().equals(table) || step.to().equals(table));
        } else if (command instanceof ParsedStatement.DropTables drop) {
            return drop.tables().contains(table);
        } else if (command instanceof ParsedStatement.Unreadable unreadable) {
            return unreadable.tables().contains(table);
        }
        return command instanceof ParsedStatement.DropDatabase drop
                && drop.name().equals(table.database());
    }
}
