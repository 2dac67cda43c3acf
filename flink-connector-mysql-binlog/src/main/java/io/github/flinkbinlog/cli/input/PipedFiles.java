package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * This machine's files, and copies of what came through pipes. A log is read more than once, so a
 * pipe is first copied to temporary files, which are deleted when the process ends.
 */
@Internal
public final class PipedFiles implements FileOpener {
    private static final String UNNAMED = "stdin";

    private final FileOpener local = FileOpener.local();
    private final Map<String, String> copies = new HashMap<>();

    /** Whether a path is {@code -}, or anything else that can be read only once. */
    public static boolean isPipe(String path) {
        File file = new File(path);
        return path.equals("-") || (file.exists() && !file.isFile() && !file.isDirectory());
    }

    /** Reads a pipe to its end if the path is one, and returns the path to open it by. */
    public String addText(String path) throws IOException {
        if (isPipe(path)) {
            try (InputStream in = openPipe(path)) {
                copies.put(path, PipedLog.copy(in).toString());
            }
        }
        return path;
    }

    /** Reads the pipes among the paths of a log, and returns the paths to open its files by. */
    public List<String> addLogs(List<String> paths) throws IOException {
        List<String> all = new ArrayList<>();
        List<PipedLog> piped = new ArrayList<>();
        for (String path : paths) {
            if (isPipe(path)) {
                try (InputStream in = openPipe(path)) {
                    piped.addAll(PipedLog.split(in));
                }
            } else {
                all.add(path);
            }
        }
        for (int i = 0; i < piped.size(); i++) {
            String name = nameOf(piped, i);
            if (copies.put(name, piped.get(i).copy().toString()) != null) {
                throw new BinlogException(
                        "The pipe has the file "
                                + name
                                + " twice, or the files of two logs. Give each file once.");
            }
            all.add(name);
        }
        return all;
    }

    private static InputStream openPipe(String path) throws IOException {
        return path.equals("-") ? System.in : new FileInputStream(path);
    }

    /** A pipe has no names, but a file's closing event names the next file. */
    private static String nameOf(List<PipedLog> files, int index) {
        for (int distance = 0; distance < files.size(); distance++) {
            for (int other : new int[] {index - distance, index + distance}) {
                String next =
                        other >= 0 && other < files.size() ? files.get(other).nextFile() : null;
                if (next != null) {
                    return numbered(
                            StoredLog.at(next).baseName(),
                            FilePosition.fileNumber(next) - 1 + index - other);
                }
            }
        }
        return files.size() == 1 ? UNNAMED : numbered(UNNAMED, index + 1);
    }

    private static String numbered(String base, long number) {
        return String.format(Locale.ROOT, "%s.%06d", base, number);
    }

    @Override
    public @Nullable List<String> list(String path) throws IOException {
        return local.list(copies.getOrDefault(path, path));
    }

    @Override
    public long size(String path) throws IOException {
        return local.size(copies.getOrDefault(path, path));
    }

    @Override
    public InputStream open(String path, long offset) throws IOException {
        return local.open(copies.getOrDefault(path, path), offset);
    }
}
