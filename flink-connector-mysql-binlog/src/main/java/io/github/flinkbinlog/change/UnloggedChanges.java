package io.github.flinkbinlog.change;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.schema.StatementEffect;
import java.util.List;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** Stops or warns at a statement that changes a captured table's rows without logging them. */
@Internal
public final class UnloggedChanges {
    private static final int SQL_SHOWN = 300;

    private final boolean fail;
    private final Predicate<String> columnIsRead;
    private final Predicate<String> columnIsReadAsText;
    private final WarningListener warnings;

    public UnloggedChanges(
            boolean fail,
            Predicate<String> columnIsRead,
            Predicate<String> columnIsReadAsText,
            WarningListener warnings) {
        this.fail = fail;
        this.columnIsRead = columnIsRead;
        this.columnIsReadAsText = columnIsReadAsText;
        this.warnings = warnings;
    }

    public void check(LoggedStatement logged) {
        for (StatementEffect effect : logged.effects()) {
            if (effect.kind() == StatementEffect.Kind.ROWS_AT_RISK) {
                warnings.warn(
                        describe(logged)
                                + " replaced "
                                + effect.table()
                                + " with a copy that has "
                                + effect.cause()
                                + ". The binlog does not show rows that were left out of the copy, so the changelog would keep them. If the tool did not verify its copy, compare the row counts, and take a new snapshot if they differ.");
            }
            String harm = harm(effect);
            if (harm == null) {
                continue;
            }
            String message =
                    describe(logged)
                            + " "
                            + harm
                            + ", so the changelog no longer equals the table.";
            if (fail) {
                throw new BinlogException(
                        message
                                + " Start again with a new snapshot, or set 'scan.unlogged-changes' = 'warn' to accept the difference. A job that starts with 'scan.unlogged-changes' = 'repair' mends the table and goes on.");
            }
            warnings.warn(message + " Reading goes on, as 'scan.unlogged-changes' allows.");
        }
    }

    /** Whether an effect has changed rows, or values that are read, without logging them. */
    public boolean isHarmful(StatementEffect effect) {
        return harm(effect) != null;
    }

    private static String describe(LoggedStatement logged) {
        String sql = logged.statement().sql().strip();
        return "The statement `"
                + (sql.length() > SQL_SHOWN ? sql.substring(0, SQL_SHOWN) + "..." : sql)
                + "` at "
                + logged.origin().file()
                + ":"
                + logged.origin().position();
    }

    private @Nullable String harm(StatementEffect effect) {
        String unlogged = effect.table() + " without logging the rows (" + effect.cause() + ")";
        return switch (effect.kind()) {
            case CREATED, TRUNCATED_WHILE_EMPTY, ROWS_AT_RISK -> null;
            case UNREADABLE -> "may have changed " + unlogged;
            case TRUNCATED, ROWS_CHANGED -> "changed " + unlogged;
            case STATEMENT_DML ->
                    "changed "
                            + effect.table()
                            + " and was logged as text, not as rows (every session needs binlog_format=ROW)";
            case RESHAPED, VALUES_CHANGED -> {
                // Reshaping keeps the values, but may change how the server prints them.
                Predicate<String> matters =
                        effect.kind() == StatementEffect.Kind.RESHAPED
                                ? columnIsReadAsText
                                : columnIsRead;
                List<String> read = effect.columns().stream().filter(matters).sorted().toList();
                yield read.isEmpty()
                        ? null
                        : "changed the values of " + String.join(", ", read) + " in " + unlogged;
            }
        };
    }
}
