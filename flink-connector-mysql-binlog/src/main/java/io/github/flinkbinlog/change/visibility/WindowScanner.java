package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.DumpException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Finds a read view's window: the part of the binlog that the view may or may not see. It starts at
 * the first transaction that the {@link CommitHorizon} does not prove to be visible. The scanner
 * remembers that start, so that a series of views reads each event about once. Used by one thread.
 */
@Internal
public final class WindowScanner {
    private static final Log LOG = Log.of(WindowScanner.class);

    /**
     * @param low the view sees every transaction before this offset
     * @param high the view sees no transaction after this offset
     * @param mayHaveRows whether rows of the table may lie between them
     * @param statements the DDL and statement-format DML between them
     */
    public record Window(
            LogOffset low, LogOffset high, boolean mayHaveRows, List<Statement> statements) {}

    /**
     * A transaction that is not known to be visible, with the statements and rows that were logged
     * from it up to the next such transaction.
     */
    private static final class Doubt {
        private final Transaction transaction;
        private final LogOffset before;
        private final List<Statement> statements = new ArrayList<>(0);
        private boolean mayHaveRows;

        private Doubt(Transaction transaction, LogOffset before) {
            this.transaction = transaction;
            this.before = before;
        }
    }

    private final ServerBinlog log;
    private @Nullable CommitHorizon lastHorizon;
    private @Nullable LogOffset low;

    /** Whether the last scan met a commit that {@link CommitHorizon#mustAge}. */
    private boolean waitsForAge;

    /**
     * @param low an offset of this log before which all is visible, if one is known
     */
    public WindowScanner(ServerBinlog log, @Nullable LogOffset low) {
        this.log = log;
        this.low = low;
    }

    /** Moves up to an offset that another scanner has reached, if that is ahead in this log. */
    public void skipTo(LogOffset visible) throws IOException {
        if ((low == null || !low.hasReached(visible)) && log.contains(visible)) {
            low = visible;
        }
    }

    /** Whether every view that is opened from now on sees all that was logged before an offset. */
    public boolean isVisible(LogOffset offset) throws IOException {
        return (low != null && low.hasReached(offset))
                || scan(CommitHorizon.read(log.server()), log.server().endPosition(), null)
                        .low()
                        .hasReached(offset);
    }

    /** Moves up to the present, so that the next scan is short. Returns the new low offset. */
    public LogOffset catchUp() throws IOException {
        CommitHorizon horizon = CommitHorizon.read(log.server());
        LogOffset reached = scan(horizon, horizon.position(), null).low();
        Duration wait = horizon.timeToAge();
        if (waitsForAge && !wait.isZero()) {
            LOG.info(
                    "Waiting {} s for commits on {} that MariaDB does not report as visible.",
                    wait.toSeconds(),
                    log.host());
            Interrupts.sleep(wait.toMillis());
            return catchUp();
        }
        return reached;
    }

    /** Whether more than a moment's reading lies between the low offset and the log's end. */
    public boolean isBehind() throws IOException {
        FilePosition end = log.server().endPosition();
        return low == null
                || !low.position().file().equals(end.file())
                || end.position() - low.position().position() > 1 << 20;
    }

    /**
     * @param horizon read before the view was opened
     * @param high the log's end, read after the view was opened
     */
    public Window scan(CommitHorizon horizon, FilePosition high, @Nullable TableId table)
            throws IOException {
        horizon.follow(lastHorizon);
        lastHorizon = horizon;
        String last = horizon.position().file();
        String first =
                low != null && low.position().file().equals(last)
                        ? last
                        : horizon.firstFileInDoubt(log);
        Window window;
        try {
            window = read(startIn(first), horizon, high, table);
        } catch (DumpException refused) {
            if (first.equals(last)) {
                throw refused;
            }
            // That file is gone, or from before a crash or a change of gtid_mode: its commits are
            // over.
            window = read(startIn(last), horizon, high, table);
        }
        low = window.low();
        return window;
    }

    private LogOffset startIn(String file) throws IOException {
        return low == null || FilePosition.compareFiles(low.position().file(), file) < 0
                ? log.head(file)
                : low;
    }

    private Window read(
            LogOffset from, CommitHorizon horizon, FilePosition high, @Nullable TableId table)
            throws IOException {
        waitsForAge = false;
        if (from.position().compareTo(high) >= 0) {
            return new Window(from, from, false, List.of());
        }
        Deque<Doubt> doubts = new ArrayDeque<>();
        TableMapCache maps = new TableMapCache(id -> id.equals(table));
        List<Statement> statements = new ArrayList<>();
        boolean mayHaveRows = false;
        try (LogCursor cursor = log.scan(from, high)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                if (cursor.isStatement(event)) {
                    statements.add(Statement.of(event));
                }
                mayHaveRows |=
                        event.type() == EventType.TABLE_MAP && maps.register(event).isCaptured();
                Transaction transaction = cursor.transaction();
                if (transaction == null || !transaction.hasEnded()) {
                    continue;
                }
                if (!waitsForAge) {
                    updateDoubts(transaction, cursor, horizon, doubts);
                }
                Doubt doubt = doubts.peekLast();
                if (doubt != null) {
                    doubt.statements.addAll(statements);
                    doubt.mayHaveRows |=
                            mayHaveRows
                                    || transaction.outcome() == Transaction.Outcome.XA_COMMITTED;
                }
                statements.clear();
                mayHaveRows = false;
            }
            return new Window(
                    doubts.isEmpty() ? cursor.offset() : doubts.element().before,
                    cursor.offset(),
                    doubts.stream().anyMatch(doubt -> doubt.mayHaveRows),
                    doubts.stream().flatMap(doubt -> doubt.statements.stream()).toList());
        }
    }

    /** Removes the doubts that a transaction resolves, and adds one if it is unproven itself. */
    private void updateDoubts(
            Transaction transaction, LogCursor cursor, CommitHorizon horizon, Deque<Doubt> doubts) {
        horizon.observe(transaction);
        while (!doubts.isEmpty() && horizon.covers(doubts.element().transaction)) {
            doubts.remove();
        }
        waitsForAge = horizon.mustAge(transaction);
        if (waitsForAge || !horizon.covers(transaction)) {
            doubts.add(new Doubt(transaction, cursor.offset()));
        }
    }
}
