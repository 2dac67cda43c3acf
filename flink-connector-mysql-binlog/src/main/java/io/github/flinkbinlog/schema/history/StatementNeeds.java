package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Tells the log's reader what it should find out before it applies a statement. */
@Internal
public final class StatementNeeds {
    private final MutableSchemaState known;
    private final Statement statement;
    private final OnlineSwaps swaps;

    StatementNeeds(MutableSchemaState known, Statement statement) {
        this.known = known;
        this.statement = statement;
        this.swaps = new OnlineSwaps(known, statement);
    }

    /**
     * Returns whether the statement names a captured table, a copy of one, or a captured database.
     */
    public boolean concernsCapturedTables() {
        ParsedStatement command = statement.command();
        if (command instanceof ParsedStatement.CreateDatabase create) {
            return isCaptured(create.name());
        } else if (command instanceof ParsedStatement.AlterDatabase alter) {
            return isCaptured(alter.name());
        } else if (command instanceof ParsedStatement.DropDatabase drop) {
            return isCaptured(drop.name());
        }
        return tablesNamedBy(command)
                .flatMap(id -> Stream.of(id, known.widestKey(id)))
                .anyMatch(id -> known.filter.matches(id) || known.filter.isWorkingCopy(id));
    }

    /** Returns whether the statement may drop captured tables without naming them. */
    public boolean dropsCapturedDatabase() {
        ParsedStatement command = statement.command();
        return (command instanceof ParsedStatement.DropDatabase
                        || (command instanceof ParsedStatement.CreateDatabase create
                                && create.ifTaken() == ParsedStatement.IfTaken.REPLACE))
                && concernsCapturedTables();
    }

    private boolean isCaptured(String database) {
        return known.filter.matchesDatabase(database)
                || known.filter.matchesDatabase(database.toLowerCase(Locale.ROOT));
    }

    /** The tables that a statement changes, or hides behind a temporary one. */
    private static Stream<TableId> tablesNamedBy(ParsedStatement command) {
        if (command instanceof ParsedStatement.CreateTable create) {
            return Stream.of(create.table());
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            return Stream.concat(
                    Stream.of(alter.table(), alter.target()),
                    alter.alterations().stream()
                            .flatMap(
                                    clause ->
                                            clause instanceof AlterClause.MoveRows move
                                                    ? Stream.ofNullable(move.other())
                                                    : Stream.empty()));
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            return rename.steps().stream().flatMap(step -> Stream.of(step.from(), step.to()));
        } else if (command instanceof ParsedStatement.DropTables drop) {
            return drop.tables().stream();
        } else if (command instanceof ParsedStatement.Truncate truncate) {
            return Stream.of(truncate.table());
        } else if (command instanceof ParsedStatement.CreateTemporary create) {
            return Stream.of(create.table());
        } else if (command instanceof ParsedStatement.DropTemporary drop) {
            return drop.tables().stream();
        } else if (command instanceof ParsedStatement.Write write) {
            return write.targets().stream().map(ParsedStatement.Target::table);
        }
        return command instanceof ParsedStatement.Unreadable unreadable
                ? unreadable.tables().stream()
                : Stream.empty();
    }

    /** Returns the table that a captured one is created LIKE, if its definition is not known. */
    @Nullable
    public TableId unknownTemplate() {
        return statement.command() instanceof ParsedStatement.CreateTable create
                        && create.body() instanceof ParsedStatement.Like like
                        && known.filter.matches(create.table())
                        && !statement.session().usedTemporary()
                        && known.layout(like.source()) == null
                ? like.source()
                : null;
    }

    /** Returns whether the statement swaps in a copy whose earlier DDL has not been read. */
    public boolean swapsInUnknownCopy() {
        return renames(statement).stream()
                .anyMatch(
                        step -> isSwap(step) && !known.copies.containsKey(known.key(step.from())));
    }

    /**
     * Returns the table that the statement drops, if it has a copy. pt-online-schema-change's
     * {@code drop_swap} starts this way, but so does a plain DROP beside a forgotten copy.
     */
    @Nullable
    public TableId droppedTableWithCopy() {
        return statement.command() instanceof ParsedStatement.DropTables drop
                        && drop.tables().size() == 1
                        && known.presence(drop.tables().get(0))
                                == MutableSchemaState.Presence.PRESENT
                        && swaps.hasCopy(known.key(drop.tables().get(0)))
                ? known.key(drop.tables().get(0))
                : null;
    }

    /** Returns whether a later statement renames a copy of the table into its place. */
    public boolean isReplacedBy(Statement later, TableId table) {
        return renames(later).stream()
                .anyMatch(step -> known.key(step.to()).equals(table) && isSwap(step));
    }

    /** Returns whether a later statement gives the table's name to something else. */
    public boolean isAbandonedBy(Statement later, TableId table) {
        return (later.command() instanceof ParsedStatement.CreateTable create
                        && known.key(create.table()).equals(table))
                || renames(later).stream().anyMatch(step -> known.key(step.to()).equals(table));
    }

    private boolean isSwap(ParsedStatement.Rename step) {
        return known.filter.matches(step.to())
                && swaps.replaces(known.key(step.from()), known.key(step.to()));
    }

    private static List<ParsedStatement.Rename> renames(Statement statement) {
        if (statement.command() instanceof ParsedStatement.AlterTable alter) {
            return alter.target().equals(alter.table())
                    ? List.of()
                    : List.of(new ParsedStatement.Rename(alter.table(), alter.target()));
        }
        return statement.command() instanceof ParsedStatement.RenameTables rename
                ? rename.steps()
                : List.of();
    }
}
