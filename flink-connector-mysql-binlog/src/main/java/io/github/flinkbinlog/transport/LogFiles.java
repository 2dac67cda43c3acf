package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * The files of one log, named by files, folders, globs or index files. Each listing looks again, as
 * files come and go.
 */
@Internal
public final class LogFiles {

    /** MariaDB's index and state files, which a shell's {@code binlog.*} also matches. */
    private static final Pattern SIDE_FILE = Pattern.compile(".*\\.(idx|state)");

    private final FileOpener opener;
    private final List<String> paths;
    private final boolean successors;

    /** If not null, the files are these, and the paths are not looked at again. */
    private final @Nullable List<StoredLog> fixed;

    public LogFiles(FileOpener opener, String... paths) {
        this(opener, List.of(paths), false, null);
    }

    private LogFiles(
            FileOpener opener,
            List<String> paths,
            boolean successors,
            @Nullable List<StoredLog> fixed) {
        this.fixed = fixed;
        this.opener = opener;
        this.paths = paths;
        this.successors = successors;
    }

    /**
     * The same files, except that a path to one file also includes the later files in its folder.
     */
    public LogFiles withSuccessors() {
        return new LogFiles(opener, paths, true, fixed);
    }

    /** Some of the files that {@link #runs()} has listed. Reading them lists no folder again. */
    public LogFiles only(List<StoredLog> files) {
        return new LogFiles(opener, paths, successors, List.copyOf(files));
    }

    /** All files in order, split into gapless runs wherever a file is missing. No run is empty. */
    public List<List<StoredLog>> runs() throws IOException {
        List<List<StoredLog>> runs = new ArrayList<>();
        StoredLog previous = null;
        for (StoredLog file : sorted(-1)) {
            if (previous == null || file.number() != previous.number() + 1) {
                runs.add(new ArrayList<>());
            }
            runs.get(runs.size() - 1).add(file);
            previous = file;
        }
        return runs;
    }

    FileOpener opener() {
        return opener;
    }

    /** All files in order: at least one, and with no gap. */
    public List<StoredLog> list() throws IOException {
        List<StoredLog> files = ordered(-1);
        if (files.isEmpty()) {
            throw new BinlogException(
                    "There is no binlog file in "
                            + this
                            + ". In a folder, glob or index they must"
                            + " have their numbered names, such as binlog.000001 or"
                            + " binlog.000001.gz.");
        }
        return files;
    }

    /** All files in order, with their sizes. A compressed file has its compressed size. */
    public List<LogFile> sizes() throws IOException {
        List<LogFile> files = new ArrayList<>();
        for (StoredLog file : list()) {
            files.add(new LogFile(file.name(), opener.size(file.path())));
        }
        return files;
    }

    /**
     * Reads from a position, or with null from the first file. A position below 4 means the start
     * of the file.
     */
    public EventStream read(@Nullable FilePosition from, boolean follow, boolean verifyChecksums)
            throws IOException {
        FileEventStream.Extent extent =
                follow ? FileEventStream.Extent.FOLLOW : FileEventStream.Extent.PRESENT_FILES;
        return new FileEventStream(this, from, extent, verifyChecksums);
    }

    /** Reads the transactions that are not in a set. */
    public EventStream readAfter(GtidSet done, boolean follow, boolean verifyChecksums)
            throws IOException {
        return new GtidSkippingStream(read(null, follow, verifyChecksums), done);
    }

    /** The named file and those after it. What happened to earlier ones does not matter. */
    List<StoredLog> listFrom(String file) throws IOException {
        StoredLog wanted = StoredLog.at(file);
        List<StoredLog> files = ordered(wanted.number());
        if (files.isEmpty() || !files.get(0).name().equals(wanted.name())) {
            List<StoredLog> all = list();
            throw new BinlogException(
                    "The binlog file "
                            + wanted.name()
                            + " is not in "
                            + this
                            + ", which has "
                            + all.get(0).name()
                            + (all.size() > 1 ? " to " + all.get(all.size() - 1).name() : "")
                            + ". Put it back, or start from a file that is there.");
        }
        return files;
    }

    /** The files that follow one, which itself may be gone. */
    List<StoredLog> listAfter(StoredLog file) throws IOException {
        List<StoredLog> later = file.isNumbered() ? ordered(file.number() + 1) : List.of();
        if (!later.isEmpty()) {
            requireAdjacent(file, later.get(0));
        }
        return later;
    }

    private List<StoredLog> ordered(long firstNumber) throws IOException {
        List<StoredLog> files = sorted(firstNumber);
        for (int i = 1; i < files.size(); i++) {
            requireAdjacent(files.get(i - 1), files.get(i));
        }
        return files;
    }

    /**
     * The files from a number on. A file that exists both plain and compressed is listed once.
     * There may be gaps.
     */
    private List<StoredLog> sorted(long firstNumber) throws IOException {
        if (fixed != null) {
            return fixed.stream().filter(file -> file.number() >= firstNumber).toList();
        }
        List<StoredLog> found = new ArrayList<>();
        for (String path : paths) {
            if (paths.size() == 1 || !SIDE_FILE.matcher(path).matches()) {
                found.addAll(resolve(path, firstNumber));
            }
        }
        found.removeIf(file -> file.number() < firstNumber);
        // While a file is being compressed both forms exist, and only the plain one is whole.
        found.sort(
                Comparator.comparing(StoredLog::name, FilePosition::compareFiles)
                        .thenComparing(StoredLog::hasArchiveSuffix));
        List<StoredLog> files = new ArrayList<>();
        for (StoredLog file : found) {
            StoredLog previous = files.isEmpty() ? null : files.get(files.size() - 1);
            if (previous == null || !isSame(previous, file)) {
                if (previous != null) {
                    requireOneLog(previous, file);
                }
                files.add(file);
            }
        }
        return files;
    }

    private static boolean isSame(StoredLog first, StoredLog second) {
        return first.name().equals(second.name())
                && StoredLog.folderOf(first.path()).equals(StoredLog.folderOf(second.path()));
    }

    private static void requireOneLog(StoredLog file, StoredLog next) {
        if (!file.baseName().equals(next.baseName()) || file.number() == next.number()) {
            throw new BinlogException(
                    file.path()
                            + " and "
                            + next.path()
                            + " are not files of one log. Name one"
                            + " log, for instance by a glob that ends in "
                            + file.baseName()
                            + ".*");
        }
    }

    private static void requireAdjacent(StoredLog file, StoredLog next) {
        requireOneLog(file, next);
        if (next.number() != file.number() + 1) {
            throw new BinlogException(
                    "The log has a gap: "
                            + file.name()
                            + " is followed by "
                            + next.name()
                            + ". Put the missing files back, or read only those on one side of it.");
        }
    }

    private List<StoredLog> resolve(String path, long firstNumber) throws IOException {
        StoredLog named = StoredLog.at(path);
        boolean isFile = opener.size(path) >= 0;
        if (isFile && IndexFile.isIndex(opener, path)) {
            return IndexFile.read(opener, path, firstNumber);
        } else if (successors
                && named.isNumbered()
                && (isFile || (firstNumber > named.number() && !Glob.isGlob(path)))) {
            return inFolder(opener, StoredLog.folderOf(path)).stream()
                    .filter(file -> file.baseName().equals(named.baseName()))
                    .filter(file -> file.number() >= named.number())
                    .toList();
        } else if (isFile) {
            return List.of(named);
        } else if (opener.list(path) != null) {
            return onlyLogs(inFolder(opener, path.endsWith("/") ? path : path + "/"));
        } else if (Glob.isGlob(path)) {
            List<StoredLog> matches =
                    Glob.expand(opener, path).stream().map(StoredLog::at).toList();
            List<StoredLog> numbered = matches.stream().filter(StoredLog::isNumbered).toList();
            return onlyLogs(existing(numbered.isEmpty() ? matches : numbered, path));
        }
        throw new BinlogException("There is no file or folder " + path + ".");
    }

    private List<StoredLog> existing(List<StoredLog> matches, String glob) throws IOException {
        List<StoredLog> files = new ArrayList<>();
        boolean listed = Glob.isGlob(StoredLog.lastPart(glob));
        for (StoredLog match : matches) {
            if (listed || opener.size(match.path()) >= 0) {
                files.add(match);
            }
        }
        return files;
    }

    /** The numbered files in a folder whose path ends in a slash, or is empty. */
    static List<StoredLog> inFolder(FileOpener opener, String folder) throws IOException {
        List<String> names = opener.list(folder.isEmpty() ? "." : folder);
        return (names == null ? Stream.<String>empty() : names.stream())
                .filter(name -> !name.startsWith("."))
                .map(name -> StoredLog.at(folder + name))
                .filter(StoredLog::isNumbered)
                .toList();
    }

    /** A data directory has other numbered files, such as aria_log.00000001. */
    private List<StoredLog> onlyLogs(List<StoredLog> files) throws IOException {
        Map<String, List<StoredLog>> series =
                files.stream().collect(Collectors.groupingBy(StoredLog::baseName));
        if (series.size() < 2) {
            return files;
        }
        List<StoredLog> logs = new ArrayList<>();
        for (List<StoredLog> members : series.values()) {
            StoredLog oldest = Collections.min(members, Comparator.comparing(StoredLog::number));
            if (LogInput.mayBeLog(opener, oldest)) {
                logs.addAll(members);
            }
        }
        return logs;
    }

    @Override
    public String toString() {
        return String.join(", ", paths);
    }
}
