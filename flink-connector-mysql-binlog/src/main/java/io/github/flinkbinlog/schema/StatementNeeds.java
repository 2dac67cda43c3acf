package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.List;
import javax.annotation.Nullable;

/** Tells the log's reader what it should find out before it applies a statement. */
@Internal
public final class StatementNeeds {
    private final Knowledge known;
    private final Statement statement;
    private final OnlineSwaps swaps;

    StatementNeeds(Knowledge known, Statement statement) {
        this.known = known;
        this.statement = statement;
        this.swaps = new OnlineSwaps(known, statement);
    }

    /** Returns the table that a captured one is created LIKE, if its definition is not known. */
    @Nullable
    public TableId unknownTemplate() {
        return statement.command() instanceof Command.CreateTable create
                        && create.body() instanceof Command.Like like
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
        return statement.command() instanceof Command.DropTables drop
                        && drop.tables().size() == 1
                        && known.presence(drop.tables().get(0)) == Knowledge.Presence.PRESENT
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
        return (later.command() instanceof Command.CreateTable create
                        && known.key(create.table()).equals(table))
                || renames(later).stream().anyMatch(step -> known.key(step.to()).equals(table));
    }

    private boolean isSwap(Command.Rename step) {
        return known.filter.matches(step.to())
                && swaps.replaces(known.key(step.from()), known.key(step.to()));
    }

    private static List<Command.Rename> renames(Statement statement) {
        if (statement.command() instanceof Command.AlterTable alter) {
            return alter.target().equals(alter.table())
                    ? List.of()
                    : List.of(new Command.Rename(alter.table(), alter.target()));
        }
        return statement.command() instanceof Command.RenameTables rename
                ? rename.steps()
                : List.of();
    }
}
