package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.LogTail;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * Finds where an archive hands over to a server, and proves that nothing lies between the two. That
 * is done before the archive's first row is emitted, and usually costs one more read of one file.
 */
final class SeamFinder {
    /** How far the time of a rotation may be from that of the next file's first event. */
    private static final long ROTATION_SECONDS = 60;

    private final Archive archive;
    private final ArchivedFiles files;
    private final FileHeader oldest;
    private final LogOffset serverStart;

    /**
     * @param oldest the header of the server's oldest file
     * @param serverStart the place before the first transaction in that file
     */
    SeamFinder(Archive archive, ArchivedFiles files, FileHeader oldest, LogOffset serverStart) {
        this.archive = archive;
        this.files = files;
        this.oldest = oldest;
        this.serverStart = serverStart;
    }

    /**
     * Finds the handover in an archive of the server's own files. They must reach the end of the
     * file before the server's oldest. If files are missing or truncated, the GTIDs may still prove
     * that no transaction is missing.
     */
    ArchiveMatch.Found byPosition(ArchiveBinlog log) throws IOException {
        requireSameOldestFile();
        List<String> purged =
                log.files().stream()
                        .filter(file -> FilePosition.compareFiles(file, oldest.file()) < 0)
                        .toList();
        String last = purged.get(purged.size() - 1);
        Scan scan = scan(log.upTo(last), log.startOf(last), offset -> false);
        LogOffset reached = scan.reached();
        boolean whole = isWhole(last, scan);
        boolean adjacent =
                FilePosition.fileNumber(last) + 1 == FilePosition.fileNumber(oldest.file());
        GtidSet expected = serverStart.gtids();
        if (!expected.containsAll(reached.gtids())) {
            throw archive.wrong(
                    last
                            + " ends with "
                            + reached.gtids()
                            + ", but the server's "
                            + oldest.file()
                            + " starts after "
                            + expected);
        }
        boolean allGtids = reached.gtids().containsAll(expected);
        if (whole && adjacent) {
            requireSameRotation(last, scan, allGtids);
        } else if (!allGtids || !reached.byGtid() || !serverStart.byGtid()) {
            String lack = missingFiles(last, scan);
            throw archive.gap(
                    allGtids
                            ? lack
                            : lack
                                    + ", and so "
                                    + transactionsBetween(reached.gtids(), nextStart(last)),
                    scan.damage());
        }
        return new ArchiveMatch.Found(
                log.endingAt(new ArchiveBinlog.Seam(reached.position(), serverStart)), serverStart);
    }

    /** A server ends each file with a rotate event, unless it is shut down or crashes. */
    private boolean isWhole(String file, Scan scan) throws IOException {
        String next = ArchivedFiles.numbered(file, FilePosition.fileNumber(file) + 1);
        FileHeader following =
                next.equals(oldest.file()) ? oldest : files.has(next) ? files.header(next) : null;
        return scan.rotatedAt() != null
                || (scan.damage() == null && following != null && following.afterRestart());
    }

    private void requireSameOldestFile() throws IOException {
        if (files.has(oldest.file()) && !files.header(oldest.file()).isOfSameFile(oldest)) {
            throw archive.wrong("its " + oldest.file() + " is not the server's file of that name");
        }
    }

    /** A log that was reset, or another server's with the same server_id, has the same names. */
    private void requireSameRotation(String last, Scan scan, boolean allGtids) {
        Instant rotatedAt = scan.rotatedAt();
        if (rotatedAt == null && !allGtids) {
            throw archive.gap(
                    "the end of "
                            + last
                            + ", and so "
                            + transactionsBetween(scan.reached().gtids(), serverStart.gtids()),
                    null);
        } else if (!allGtids
                || (rotatedAt != null
                        && Math.abs(rotatedAt.getEpochSecond() - oldest.createdSeconds())
                                > ROTATION_SECONDS)) {
            throw archive.wrong(
                    "its "
                            + last
                            + " is not the file that came before the server's "
                            + oldest.file());
        }
    }

    private String missingFiles(String last, Scan scan) {
        String next = ArchivedFiles.numbered(last, FilePosition.fileNumber(last) + 1);
        List<String> lacks = new ArrayList<>();
        if (scan.rotatedAt() == null) {
            lacks.add("whatever follows " + scan.reached().position() + " in that file");
        }
        if (!next.equals(oldest.file())) {
            lacks.add(files.missingFrom(next, oldest.file()));
        }
        return String.join(" and ", lacks);
    }

    /** The transactions before the next file that the archive or the server has after a gap. */
    GtidSet nextStart(String last) throws IOException {
        String next = files.firstAfter(last);
        GtidSet inArchive = next == null ? null : files.header(next).gtids();
        return inArchive != null && serverStart.gtids().containsAll(inArchive)
                ? inArchive
                : serverStart.gtids();
    }

    /**
     * For another server's files, which are needed up to the last transaction that the server
     * lacks. What follows is not read, since a failed primary may have logged more than its
     * successor got.
     *
     * @param first the file in which reading starts
     * @param done the transactions that have been read
     */
    ArchiveMatch.Found byGtid(ArchiveBinlog log, String first, GtidSet done, Server server)
            throws IOException {
        GtidSet needed = serverStart.gtids();
        String from = first;
        for (String file : log.files()) {
            if (FilePosition.compareFiles(file, first) > 0) {
                GtidSet earlier = files.header(file).gtids();
                if (done.union(earlier).containsAll(needed)) {
                    break;
                }
                from = earlier.isEmpty() ? from : file;
            }
        }
        Scan scan =
                scan(
                        log,
                        log.startOf(from),
                        offset -> done.union(offset.gtids()).containsAll(needed));
        GtidSet reached = done.union(scan.reached().gtids());
        requireExecuted(reached.subtract(done), server);
        if (!reached.containsAll(needed)) {
            String last = scan.reached().position().file();
            String lack = transactionsBetween(reached, nextStart(last));
            throw archive.gap(
                    files.header(last).isOfSameServer(oldest)
                            ? missingFiles(last, scan) + ", and so " + lack
                            : lack + ", which follow its " + last,
                    scan.damage());
        }
        // MariaDB's sets compare by number alone, so the last transaction must be the very same.
        Gtid last = scan.lastGtid();
        if (last != null && !needed.with(last).equals(needed)) {
            throw archive.wrong(
                    "it has the transaction "
                            + last
                            + " where the server's files start after "
                            + needed);
        }
        return new ArchiveMatch.Found(
                log.endingAt(new ArchiveBinlog.Seam(scan.reached().position(), null)),
                scan.reached().withGtids(reached, true));
    }

    /** Refuses an archive with transactions from outside the server's history. */
    void requireExecuted(GtidSet archived, Server server) throws IOException {
        GtidSet unknown = archived.subtract(server.executedGtids());
        if (!unknown.isEmpty()) {
            throw archive.wrong(
                    "it has transactions that the server never executed (" + unknown + ")");
        }
    }

    /** Names the transactions of a later set that an earlier one lacks. */
    static String transactionsBetween(GtidSet earlier, GtidSet later) {
        if (!later.isMariaDb()) {
            return "the transactions " + later.subtract(earlier);
        }
        return "the transactions "
                + (earlier.isEmpty() ? "" : "after " + earlier + " ")
                + "up to "
                + later.subtract(earlier);
    }

    /**
     * @param rotatedAt the time of the rotate event with which the files ended, if they did
     * @param damage why the files could not be read further, if they could not
     */
    private record Scan(
            LogOffset reached,
            @Nullable Gtid lastGtid,
            @Nullable Instant rotatedAt,
            @Nullable BinlogException damage) {}

    /** Reads until the offset is far enough, or as far as the files can be read. */
    private static Scan scan(Binlog log, LogOffset from, Predicate<LogOffset> isFarEnough)
            throws IOException {
        try (LogCursor cursor = log.scan(from, null)) {
            Gtid lastGtid = null;
            try {
                while (cursor.next() != null) {
                    Transaction transaction = cursor.transaction();
                    if (transaction != null && !transaction.hasEnded()) {
                        continue;
                    }
                    lastGtid = transaction == null ? null : transaction.gtid();
                    cursor.settle();
                    if (isFarEnough.test(cursor.offset())) {
                        break;
                    }
                }
            } catch (BinlogException damage) {
                return new Scan(cursor.offset(), lastGtid, null, damage);
            }
            LogTail tail = cursor.tail();
            return new Scan(
                    cursor.offset(), lastGtid, tail == null ? null : tail.rotatedAt(), null);
        }
    }
}
