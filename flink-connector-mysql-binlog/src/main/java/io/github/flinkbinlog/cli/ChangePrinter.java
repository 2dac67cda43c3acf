package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.json.MessageWriter;
import io.github.flinkbinlog.schema.StatementEffect;
import java.io.Closeable;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;

/** Prints change messages, and saves an offset only after all before it has been written out. */
final class ChangePrinter implements ChangeHandler, Closeable {
    private static final long SAVE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int SQL_SHOWN = 200;

    private final Terminal terminal;
    private final Output out;
    private final MessageWriter messages;
    private final ProgressLine progressLine;
    private final @Nullable OffsetFile offsets;
    private long savedAt = System.nanoTime();
    private long passedAt = savedAt;

    ChangePrinter(Terminal terminal, MessageFormat format, @Nullable OffsetFile offsets) {
        this.terminal = terminal;
        this.offsets = offsets;
        out = new Output(terminal);
        messages = new MessageWriter(format);
        progressLine = new ProgressLine(terminal, "changes");
    }

    @Override
    public void change(Change change, Transaction transaction) {
        messages.write(change, out.line());
        out.endLine();
        progressLine.count();
    }

    @Override
    public void statement(LoggedStatement logged, Transaction transaction) {
        if (messages.write(logged, out.line())) {
            out.endLine();
            return;
        }
        for (StatementEffect effect : logged.effects()) {
            String cause =
                    switch (effect.kind()) {
                        case STATEMENT_DML -> "was logged as a statement, not as rows";
                        case TRUNCATED, ROWS_CHANGED, VALUES_CHANGED -> "logs no rows";
                        case UNREADABLE -> "is DDL that cannot be followed";
                        case ROWS_AT_RISK -> "swaps in a copy that may lack rows";
                        case CREATED, RESHAPED, TRUNCATED_WHILE_EMPTY -> null;
                    };
            if (cause != null) {
                String sql = logged.statement().sql().strip();
                terminal.say(
                        "warning: the change to "
                                + effect.table()
                                + " at "
                                + logged.origin().file()
                                + ":"
                                + logged.origin().position()
                                + " "
                                + cause
                                + ", so it has no messages: "
                                + (sql.length() > SQL_SHOWN
                                        ? sql.substring(0, SQL_SHOWN) + "..."
                                        : sql));
            }
        }
    }

    /** Whether it is time to show and save the progress. */
    boolean isProgressDue() {
        return System.nanoTime() - passedAt >= SAVE_INTERVAL_NANOS;
    }

    /** Notes that every change up to here has been printed. */
    void passed(ResumeState progress) {
        progressLine.at(() -> progress.offset().position());
        if (offsets != null && !mustWaitToSave()) {
            save(progress);
        }
        passedAt = System.nanoTime();
    }

    boolean mustWaitToSave() {
        return offsets != null && System.nanoTime() - savedAt < SAVE_INTERVAL_NANOS;
    }

    void save(ResumeState progress) {
        out.flush();
        if (offsets != null) {
            offsets.save(progress);
            savedAt = System.nanoTime();
        }
    }

    void flush() {
        out.flush();
    }

    @Override
    public void close() {
        progressLine.close();
        out.close();
    }
}
