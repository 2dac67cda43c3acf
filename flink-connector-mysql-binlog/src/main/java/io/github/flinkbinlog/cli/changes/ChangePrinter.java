package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.json.MessageWriter;
import io.github.flinkbinlog.schema.TableId;

/** Prints change messages, and warns where they are incomplete. */
final class ChangePrinter implements ChangeHandler {
    private final ProgressKeeper progress;
    private final Output out;
    private final MessageWriter messages;
    private final ContentWarnings warnings;
    private final boolean followsSnapshot;

    ChangePrinter(
            ProgressKeeper progress,
            MessageFormat format,
            ContentWarnings warnings,
            boolean followsSnapshot) {
        this.followsSnapshot = followsSnapshot;
        this.progress = progress;
        this.out = progress.out();
        this.messages = new MessageWriter(format);
        this.warnings = warnings;
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        if (followsSnapshot) {
            throw new BinlogException(
                    "The table %s has changes, but the user could not see it when the snapshot was taken, so its earlier rows are missing. Run %s, or leave it out with --exclude, and take a new snapshot."
                            .formatted(table, grant));
        }
    }

    @Override
    public void change(Change change, Transaction transaction) {
        messages.write(change, out.line());
        out.endLine();
        progress.count(1);
        warnings.printed(change);
    }

    @Override
    public void statement(LoggedStatement logged, Transaction transaction) {
        if (messages.write(logged, out.line())) {
            out.endLine();
            logged.effects().forEach(effect -> warnings.shown(effect.table()));
        } else {
            warnings.noRows(logged, "it has no messages");
        }
    }
}
