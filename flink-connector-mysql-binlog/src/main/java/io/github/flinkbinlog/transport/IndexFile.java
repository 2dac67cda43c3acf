package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A list of a log's files, one a line, as the server writes it or as someone has kept it. */
final class IndexFile {
    private static final int MAX_SIZE = 32 << 20;
    private static final int SAMPLE_SIZE = 4096;
    private static final Pattern PADDING = Pattern.compile("^[\\h\\s\"']+|[\\h\\s\"'\\x00]+$");

    private IndexFile() {}

    /** Whether it is named as one, or opens with the name of a numbered file. */
    static boolean isIndex(FileOpener opener, String path) throws IOException {
        if (path.toLowerCase(Locale.ROOT).endsWith(".index")) {
            return true;
        } else if (StoredLog.at(path).isNumbered()) {
            return false;
        }
        return lines(opener, path, SAMPLE_SIZE).stream()
                .filter(line -> !line.isEmpty())
                .findFirst()
                .filter(line -> line.indexOf('\0') < 0 && StoredLog.at(line).isNumbered())
                .isPresent();
    }

    /** The files that it names, from the given number on: purged ones before it do not matter. */
    static List<StoredLog> read(FileOpener opener, String path, long firstNumber)
            throws IOException {
        if (opener.size(path) > MAX_SIZE) {
            throw new BinlogException("The index file " + path + " is over the limit of 32 MiB.");
        }
        String folder = StoredLog.folderOf(path);
        Map<String, List<StoredLog>> beside =
                LogFiles.inFolder(opener, folder).stream()
                        .collect(Collectors.groupingBy(StoredLog::name));
        List<StoredLog> files = new ArrayList<>();
        List<String> lines = lines(opener, path, MAX_SIZE);
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            StoredLog listed = StoredLog.at(line.replace('\\', '/'));
            String where = "Line " + (i + 1) + " of the index file " + path;
            if (!line.isEmpty() && !listed.isNumbered()) {
                throw new BinlogException(
                        where
                                + " is not the path of a binlog file, such as ./binlog.000001: '"
                                + line.substring(0, Math.min(line.length(), 100))
                                + "'.");
            } else if (line.isEmpty() || listed.number() < firstNumber) {
                continue;
            }
            // A copied index file still has the original machine's paths, so prefer the files
            // beside it.
            boolean absolute = listed.path().startsWith("/") || listed.path().contains(":/");
            String written = absolute ? listed.path() : folder + listed.path();
            if (beside.containsKey(listed.name())) {
                files.addAll(beside.get(listed.name()));
            } else if (opener.size(written) >= 0) {
                files.add(StoredLog.at(written));
            } else {
                throw new BinlogException(
                        where
                                + " names "
                                + listed.name()
                                + ", which is neither beside it nor at "
                                + written
                                + ". Put the file there, or name the folder instead.");
            }
        }
        return files;
    }

    private static List<String> lines(FileOpener opener, String path, int limit)
            throws IOException {
        try (InputStream in = opener.open(path, 0)) {
            return PlainText.decode(in.readNBytes(limit))
                    .lines()
                    .map(line -> PADDING.matcher(line).replaceAll(""))
                    .map(line -> line.startsWith("#") ? "" : line)
                    .toList();
        }
    }
}
