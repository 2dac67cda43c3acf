package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Proves which logged transactions are visible to every read view that is opened from now on.
 *
 * <p>A server first writes a transaction to the binlog, and then commits it in the storage engine.
 * In between it syncs the file, and may wait for a semi-synchronous replica, so the delay has no
 * upper limit. A transaction can therefore lie before the end of the binlog and still be invisible
 * to a SELECT. A snapshot that took it for visible would lose its rows.
 *
 * <p>One thread uses a horizon, in this order:
 *
 * <ol>
 *   <li>{@link #read} asks the server what has committed. This comes before the view is opened.
 *   <li>The caller opens its view, and then reads the end of the binlog.
 *   <li>It scans the binlog up to that end, and passes each transaction to {@link #observe},
 *       because a later transaction can prove that an earlier one had committed.
 *   <li>{@link #covers} tells whether a transaction is proven to be visible. The view may or may
 *       not see any other, so {@link WindowScanner} puts those into the window, whose changes are
 *       applied to the selected rows.
 * </ol>
 *
 * <p>{@link MySqlHorizon} and {@link MariaDbHorizon} say what counts as proof on each server.
 */
@Internal
public abstract sealed class CommitHorizon permits MySqlHorizon, MariaDbHorizon {
    private final FilePosition position;

    CommitHorizon(FilePosition position) {
        this.position = position;
    }

    /** Asks the server what has committed so far. */
    public static CommitHorizon read(Server server) throws IOException {
        return server.isMariaDb() ? MariaDbHorizon.query(server) : MySqlHorizon.query(server);
    }

    /**
     * This horizon, moved up to the view that the server's connection has opened since it was read.
     * Only MariaDB reports a view's position, so on MySQL it stays where it is.
     */
    public abstract CommitHorizon atViewOf(Server server) throws IOException;

    /** The position up to which the horizon can cover transactions by their place in the log. */
    public final FilePosition position() {
        return position;
    }

    /** Takes note of a transaction, which may prove that earlier ones had committed. */
    public abstract void observe(Transaction transaction);

    /** Whether a transaction is proven to be visible, given those observed so far. */
    public abstract boolean covers(Transaction transaction);

    /** Whether all DDL before an offset of this server is proven to be visible. */
    public boolean coversDdlBefore(LogOffset offset) {
        return position.compareTo(offset.position()) >= 0;
    }

    /** The oldest file that may contain a transaction which is not visible yet. */
    abstract String firstFileInDoubt(ServerBinlog log) throws IOException;

    /**
     * Passes on what an earlier horizon of the same server knows about the age of commits. Only
     * MariaDB has commits that need it.
     */
    void follow(@Nullable CommitHorizon earlier) {}

    /** Whether a transaction may be invisible though it is covered, until more time has passed. */
    boolean mustAge(Transaction transaction) {
        return false;
    }

    /** How long to wait before a later horizon can clear any transaction that {@link #mustAge}. */
    Duration timeToAge() {
        return Duration.ZERO;
    }

    final boolean isBefore(Transaction transaction) {
        return transaction.start().compareTo(position) < 0;
    }

    /** The file before the given one, or that file itself if it is the oldest. */
    static String fileBefore(String file, ServerBinlog log) throws IOException {
        List<String> files = log.files();
        int index = files.indexOf(file);
        return index > 0 ? files.get(index - 1) : file;
    }
}
