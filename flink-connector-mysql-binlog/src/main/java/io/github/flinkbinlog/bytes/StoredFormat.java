package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.Internal;

/**
 * The version of the bytes in checkpoints, savepoints and the tool's offset file.
 *
 * <p>State is always written in the current version, and every earlier version can be read. To add
 * a field, write it unconditionally, and read it only if {@link ByteCursor#formatVersion()} is at
 * least the version that introduced it.
 */
@Internal
public final class StoredFormat {
    public static final int CURRENT_VERSION = 2;

    private StoredFormat() {}

    public static boolean isReadable(int version) {
        return version >= 1 && version <= CURRENT_VERSION;
    }
}
