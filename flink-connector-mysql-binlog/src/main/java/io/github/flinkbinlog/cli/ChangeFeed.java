package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.transaction.ResumeState;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import javax.annotation.Nullable;

/**
 * Moves changes from a log to the printer. After its first successful connection, it retries lost
 * ones.
 */
final class ChangeFeed implements ReadLoop.Consumer {
    private static final long IDLE_PAUSE_MILLIS = 5;

    private final SourceOptions source;
    private final StopCondition end;
    private final ChangePrinter printer;
    private final GracefulStop signal;
    private final Terminal terminal;
    private ResumeState progress;

    /** The latest reader, or null before the first connection. */
    private @Nullable ChangeReader current;

    ChangeFeed(
            SourceOptions source,
            ResumeState start,
            StopCondition end,
            ChangePrinter printer,
            GracefulStop signal,
            Terminal terminal) {
        this.source = source;
        this.progress = start;
        this.end = end;
        this.printer = printer;
        this.signal = signal;
        this.terminal = terminal;
    }

    void run() throws IOException {
        printer.save(progress);
        try {
            new ReadLoop(this, new RetryPolicy(null, terminal::say), false).run();
        } catch (BinlogException e) {
            // On Ctrl-C, the interrupt closes a large transaction's temporary file. That is not a
            // failure.
            if (!signal.isRequested() || !(e.getCause() instanceof ClosedByInterruptException)) {
                savePrinted();
                throw e;
            }
        }
        savePrinted();
    }

    /** A printed row cannot be taken back, so the progress counts it even if no flush followed. */
    private void savePrinted() {
        if (current != null) {
            progress = current.progress();
            printer.save(progress);
        }
    }

    @Override
    public Binlog open() throws IOException {
        return source.openForChanges(terminal, progress);
    }

    @Override
    public ResumeState progress() {
        return progress;
    }

    @Override
    public StopCondition end(Binlog log) {
        return end;
    }

    @Override
    public void connected(Binlog log, ChangeReader reader, LogClock clock) {
        current = reader;
    }

    @Override
    public ChangeHandler handler() {
        return printer;
    }

    @Override
    public boolean isFull() {
        return signal.isRequested() || printer.isProgressDue();
    }

    @Override
    public void flush(ChangeReader reader, boolean last) throws IOException {
        progress = reader.progress();
        if (!last && !reader.ready()) {
            // The next step may block for long, so the offset is saved first, but not too often.
            printer.flush();
            while (printer.mustWaitToSave() && !reader.ready()) {
                RetryPolicy.sleep(IDLE_PAUSE_MILLIS);
            }
        }
        printer.passed(progress);
        if (last && end == StopCondition.LOG_END && !reader.isBetweenTransactions()) {
            printer.flush();
            terminal.say(
                    "warning: the log ends inside the transaction at "
                            + reader.offset().position()
                            + ", whose rows are left out.");
        } else if (last && end instanceof StopCondition.AtGtids && !end.isReached(reader::offset)) {
            throw EventRange.endsBeforeGtids();
        } else if (last && reader.shortfall() != null) {
            printer.flush();
            terminal.say("warning: " + reader.shortfall() + ".");
        }
    }

    @Override
    public void lost(IOException cause) throws IOException {
        savePrinted();
        if (!signal.isRequested() && (current == null || !source.isServer())) {
            throw cause;
        }
    }

    @Override
    public boolean isStopped() {
        return signal.isRequested();
    }
}
