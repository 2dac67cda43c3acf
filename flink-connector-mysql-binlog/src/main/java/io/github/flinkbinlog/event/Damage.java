package io.github.flinkbinlog.event;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.CorruptDataException;

/**
 * Builds the errors for bytes that cannot be read, so that they all name the file and offset in the
 * same way.
 */
final class Damage {
    private Damage() {}

    static BinlogException at(String what, String file, long position, CorruptDataException cause) {
        return new BinlogException(
                cannotRead(what, file, position)
                        + cause.getMessage()
                        + ". Use an intact copy of the log, or start at an event after this one.",
                cause);
    }

    static String cannotRead(String what, String file, long position) {
        return "Cannot read the " + what + " at byte offset " + position + " of " + file + ": ";
    }
}
