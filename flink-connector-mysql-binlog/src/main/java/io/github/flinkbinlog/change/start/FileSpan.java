package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The transactions of one binlog file between two places.
 *
 * @param until a later place in the same file, or the start of the next file
 * @param fileSize the file's size, to estimate a span that runs to its end
 */
record FileSpan(FilePosition from, FilePosition until, long fileSize) {

    /** Cuts a part of a log at the starts of its files. */
    static List<FileSpan> between(Binlog log, FilePosition from, FilePosition until)
            throws IOException {
        List<FileSpan> spans = new ArrayList<>();
        FilePosition reached = from;
        long size = 0;
        if (!from.file().equals(until.file())) {
            for (LogFile file : log.listFiles()) {
                FilePosition start = new FilePosition(file.name(), FilePosition.FIRST_EVENT);
                if (start.compareTo(reached) > 0 && start.compareTo(until) <= 0) {
                    spans.add(new FileSpan(reached, start, size));
                    reached = start;
                }
                size = file.name().equals(reached.file()) ? file.size() : size;
            }
        }
        if (reached.compareTo(until) < 0) {
            spans.add(new FileSpan(reached, until, size));
        }
        return spans;
    }

    static long bytes(List<FileSpan> spans) {
        return spans.stream().mapToLong(FileSpan::bytes).sum();
    }

    /** Groups adjacent spans, until a group has some size. */
    static List<List<FileSpan>> inRuns(List<FileSpan> spans, long runBytes) {
        List<List<FileSpan>> runs = new ArrayList<>();
        List<FileSpan> run = new ArrayList<>();
        long bytes = 0;
        for (FileSpan span : spans) {
            if (run.isEmpty()
                    || bytes >= runBytes
                    || !run.get(run.size() - 1).until.equals(span.from)) {
                run = new ArrayList<>();
                runs.add(run);
                bytes = 0;
            }
            run.add(span);
            bytes += span.bytes();
        }
        return runs;
    }

    long bytes() {
        long end = until.file().equals(from.file()) ? until.position() : fileSize;
        return Math.max(0, end - from.position());
    }

    boolean contains(Transaction transaction) {
        return transaction.start().compareTo(from) >= 0 && transaction.start().compareTo(until) < 0;
    }

    /** The parts of this span that none of the others covers, in order. */
    List<FileSpan> without(Collection<FileSpan> others) {
        List<FileSpan> rest = new ArrayList<>();
        FilePosition reached = from;
        for (FileSpan other : others.stream().sorted((a, b) -> a.from.compareTo(b.from)).toList()) {
            if (other.from.compareTo(until) < 0 && other.until.compareTo(reached) > 0) {
                if (other.from.compareTo(reached) > 0) {
                    rest.add(new FileSpan(reached, other.from, fileSize));
                }
                reached = other.until;
            }
        }
        if (reached.compareTo(until) < 0) {
            rest.add(new FileSpan(reached, until, fileSize));
        }
        return rest;
    }
}
