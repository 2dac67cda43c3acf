package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import java.util.regex.Pattern;

/**
 * A binlog file in a file system.
 *
 * @param name what the server called it: no folder and no archive suffix
 */
@Internal
public record StoredLog(String name, String path) {
    /**
     * Includes compression formats that cannot be read, so that such a file is refused and not
     * overlooked.
     */
    private static final Pattern ARCHIVE_SUFFIX =
            Pattern.compile("(?i)(\\.(gz|gzip|zst|zstd|bz2|xz|lz4|zip|7z|tar|tgz))+$");

    public static StoredLog at(String path) {
        return new StoredLog(ARCHIVE_SUFFIX.matcher(lastPart(path)).replaceFirst(""), path);
    }

    static String lastPart(String path) {
        return path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
    }

    /**
     * The folder of a path, with its trailing slash so that a name can be appended. Empty for a
     * bare name.
     */
    static String folderOf(String path) {
        return path.substring(0, path.length() - lastPart(path).length());
    }

    /** The number that ends the name, or -1. */
    long number() {
        return FilePosition.fileNumber(name);
    }

    boolean isNumbered() {
        return number() >= 0;
    }

    /** What the files of one log have in common. */
    public String baseName() {
        return isNumbered() ? name.substring(0, name.lastIndexOf('.')) : name;
    }

    boolean hasArchiveSuffix() {
        return !path.endsWith(name);
    }
}
