package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import javax.annotation.Nullable;

/** One listing of an archive, which may have gaps, with the headers that have been read of it. */
final class ArchivedFiles {
    private final Archive archive;
    private final NavigableMap<String, StoredLog> files = new TreeMap<>(FilePosition::compareFiles);
    private final Map<String, FileHeader> headers = new HashMap<>();
    private final List<List<StoredLog>> runs = new ArrayList<>();

    ArchivedFiles(Archive archive) throws IOException {
        this.archive = archive;
        try {
            archive.files().runs().forEach(run -> runs.add(new ArrayList<>(run)));
        } catch (BinlogException e) {
            throw new BinlogException("'archive.path' cannot be read: " + e.getMessage(), e);
        }
        runs.forEach(run -> run.forEach(file -> files.put(file.name(), file)));
        if (files.size() > 1 && !hasHeader(files.lastKey())) {
            // The copying of the newest file has only just begun.
            runs.get(runs.size() - 1).remove(files.remove(files.lastKey()));
            runs.removeIf(List::isEmpty);
        }
        if (files.isEmpty()) {
            throw archive.gap(
                    "any file with a binlog's numbered name, such as binlog.000001", null);
        }
    }

    private boolean hasHeader(String file) throws IOException {
        try {
            header(file);
            return true;
        } catch (BinlogException cutShort) {
            return false;
        }
    }

    /** The files, oldest first, cut into runs wherever some are missing. */
    List<List<StoredLog>> runs() {
        return runs;
    }

    List<StoredLog> runWith(String file) {
        return runs.stream().filter(run -> run.contains(files.get(file))).findFirst().orElseThrow();
    }

    boolean has(String file) {
        return files.containsKey(file);
    }

    String first() {
        return files.firstKey();
    }

    @Nullable
    String lastBefore(String file) {
        return files.lowerKey(file);
    }

    @Nullable
    String firstAfter(String file) {
        return files.higherKey(file);
    }

    FileBinlog alone(String file) {
        return archive.log(List.of(Objects.requireNonNull(files.get(file), file)));
    }

    FileHeader header(String file) throws IOException {
        FileHeader header = headers.get(file);
        if (header == null) {
            header = FileHeader.read(alone(file), file);
            headers.put(file, header);
        }
        return header;
    }

    /**
     * The newest file for which the set contains all earlier transactions, or null if there is
     * none.
     */
    @Nullable
    String lastStartingWithin(GtidSet gtids) throws IOException {
        for (String file : files.descendingKeySet()) {
            GtidSet earlier = header(file).gtids();
            // MariaDB's relay logs list no earlier GTIDs, whatever came before them.
            if (gtids.containsAll(earlier) && (!earlier.isEmpty() || file.equals(first()))) {
                return file;
            }
        }
        return null;
    }

    /** Refuses the files of two servers that were copied into one place. */
    void requireOneServer(String first, String last) throws IOException {
        for (String file : files.subMap(first, true, last, true).keySet()) {
            if (!header(file).isOfSameServer(header(first))) {
                throw archive.wrong(
                        first
                                + " was written with server_id "
                                + header(first).serverId()
                                + ", and "
                                + file
                                + " with "
                                + header(file).serverId());
            }
        }
    }

    /** Names the files from a missing one up to the next that the archive or the server has. */
    String missingFrom(String file, String oldestOnServer) {
        String next = firstAfter(file);
        long end = FilePosition.fileNumber(oldestOnServer);
        end = next == null ? end : Math.min(end, FilePosition.fileNumber(next));
        return end - 1 > FilePosition.fileNumber(file)
                ? file + " to " + numbered(file, end - 1)
                : file;
    }

    /** The name of the file with a given number, in the same log as another file. */
    static String numbered(String sibling, long number) {
        return String.format(Locale.ROOT, "%s.%06d", StoredLog.at(sibling).baseName(), number);
    }
}
