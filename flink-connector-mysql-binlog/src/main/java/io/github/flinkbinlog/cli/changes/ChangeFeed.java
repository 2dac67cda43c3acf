package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.log.EventRange;
import io.github.flinkbinlog.cli.log.RangeWarnings;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.snapshot.CoverageFilter;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import javax.annotation.Nullable;

/**
 * Moves changes from a log to a handler. After its first successful connection, it retries lost
 * ones.
 */
final class ChangeFeed implements ReadLoop.Consumer {
    private static final long IDLE_PAUSE_MILLIS = 5;

    private final ChangeRun run;
    private final ChangeHandler output;
    private final ProgressKeeper keeper;
    private final GracefulStop signal;
    private final RetryPolicy retry;
    private FeedState state;
    private ChangeHandler handler;
    private @Nullable SnapshotFeed snapshot;
    private boolean reachedLogEnd;

    /** The latest reader, or null before the first connection. */
    private @Nullable ChangeReader current;

    ChangeFeed(
            ChangeRun run,
            FeedState start,
            ChangeHandler output,
            ProgressKeeper keeper,
            GracefulStop signal) {
        this.run = run;
        this.state = start;
        this.output = output;
        this.handler = output;
        this.keeper = keeper;
        this.signal = signal;
        retry = new RetryPolicy(null, run.terminal());
    }

    /** Has the rest of the state's snapshot printed before the stream. */
    void startWithSnapshot(MessageFormat format) {
        snapshot = new SnapshotFeed(run, keeper, format, retry::succeeded, signal);
    }

    void run() throws IOException {
        keeper.save(state);
        try {
            new ReadLoop(this, retry, false).run();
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

    /** How the read went, given whether it printed anything. */
    RangeWarnings.Outcome outcome(boolean printed) {
        return new RangeWarnings.Outcome(
                printed, current != null && current.commitMillis() > 0, reachedLogEnd);
    }

    /** A printed row cannot be taken back, so the progress counts it even if no flush followed. */
    private void savePrinted() {
        if (current != null) {
            state = state.with(current.progress());
            keeper.save(state);
        }
    }

    @Override
    public Binlog open() throws IOException {
        if (snapshot != null) {
            snapshot.finish(state, reached -> state = reached, output);
        }
        return run.source()
                .openToContinue(run.terminal(), state.stream(), state.coverage().offsets());
    }

    @Override
    public ResumeState progress() {
        return state.stream();
    }

    @Override
    public StopCondition end(Binlog log) {
        return run.end();
    }

    @Override
    public void connected(Binlog log, ChangeReader reader, LogClock clock) {
        current = reader;
        useHandler(
                state.coverage() == SnapshotCoverage.NONE
                        ? output
                        : new CoverageFilter(state.coverage(), log.connection(), output));
    }

    private void useHandler(ChangeHandler next) {
        TableSelection tables = state.tables();
        handler = tables == null ? next : new SelectionFilter(tables.toPredicate(), next);
    }

    @Override
    public ChangeHandler handler() {
        return handler;
    }

    @Override
    public boolean isFull() {
        return signal.isRequested() || keeper.isDue();
    }

    @Override
    public void flush(ChangeReader reader, boolean last) throws IOException {
        state = state.with(reader.progress());
        if (state.coverage() != SnapshotCoverage.NONE
                && state.coverage().isPassedAt(reader.offset())) {
            state = state.with(SnapshotState.PASSED);
            useHandler(output);
        }
        if (!last && !reader.ready()) {
            // The next step may block for long, so the offset is saved first, but not too often.
            keeper.out().flush();
            while (keeper.mustWaitToSave() && !reader.ready()) {
                Interrupts.sleep(IDLE_PAUSE_MILLIS);
            }
        }
        keeper.passed(state);
        if (last) {
            keeper.out().flush();
            reachedLogEnd = reader.isBetweenTransactions();
            checkEnd(reader, run.end(), run.terminal());
        }
    }

    private void checkEnd(ChangeReader reader, StopCondition end, Terminal terminal) {
        FilePosition reached = reader.offset().position();
        if (end == StopCondition.LOG_END && !reader.isBetweenTransactions()) {
            terminal.warn(
                    "the log ends inside the transaction at "
                            + reached
                            + ", whose rows are left out.");
        } else if (end instanceof StopCondition.AtGtids && !end.isReached(reader::offset)) {
            throw EventRange.endsBeforeGtids();
        } else if (reader.shortfall() != null) {
            terminal.warn(reader.shortfall() + ".");
        } else if (end instanceof StopCondition.AtPosition stop
                && !reader.isBetweenTransactions()
                && reached.compareTo(stop.position()) < 0) {
            terminal.warn(
                    "--stop-position is inside the transaction at "
                            + reached
                            + ", whose rows are left out.");
        }
        reader.offset()
                .prepared()
                .forEach(
                        (xid, place) ->
                                terminal.warn(
                                        "the XA transaction "
                                                + xid
                                                + " at "
                                                + place
                                                + " is prepared but not committed where the read ends, so any rows in it are left out."));
        if (state.coverage() != SnapshotCoverage.NONE) {
            terminal.warn(
                    "the stop is before the end of the snapshot, whose rows have later changes in them.");
        }
    }

    @Override
    public void lost(IOException cause) throws IOException {
        savePrinted();
        boolean hadConnection = current != null || (snapshot != null && snapshot.hasConnected());
        if (!signal.isRequested() && !(hadConnection && run.source().isServer())) {
            throw cause;
        }
    }

    @Override
    public boolean isStopped() {
        return signal.isRequested();
    }
}
