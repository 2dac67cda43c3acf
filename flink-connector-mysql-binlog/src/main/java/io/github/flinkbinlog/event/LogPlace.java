package io.github.flinkbinlog.event;

/**
 * Tracks the current file name and 64-bit position. When reading a file, it counts bytes. A server
 * skips events and adds its own, so in a dump it follows the rotate events and the 32-bit positions
 * in the headers.
 */
final class LogPlace {
    private static final long LOW_BITS = 0xffffffffL;

    private final boolean inFile;
    private String file;
    private long position;

    LogPlace(String file, long position, boolean inFile) {
        this.file = file;
        this.position = position;
        this.inFile = inFile;
    }

    String file() {
        return file;
    }

    long position() {
        return position;
    }

    boolean isInFile() {
        return inFile;
    }

    void skip(int length) {
        position += length;
    }

    Event locate(byte[] array, int offset, boolean checksummed, FormatDescriptionEvent format) {
        int traits = checksummed ? Event.CHECKSUMMED : 0;
        long length = Header.eventLength(array, offset);
        long end = position + length;
        if (!inFile) {
            if (isArtificial(array, offset)) {
                return locateArtificial(array, offset, traits | Event.ARTIFICIAL, format);
            }
            // MariaDB 11.4 writes 0 inside transactions.
            long logged = Header.logPosition(array, offset);
            end += logged == 0 ? 0 : (logged - end) & LOW_BITS;
        }
        Event event = new Event(array, offset, traits, format, file, end - length, end);
        position = end;
        if (!inFile && event.type() == EventType.ROTATE) {
            rotate(event);
        }
        return event;
    }

    private static boolean isArtificial(byte[] array, int offset) {
        return (Header.flags(array, offset) & Header.ARTIFICIAL) != 0
                || switch (Header.type(array, offset)) {
                    case HEARTBEAT, HEARTBEAT_V2 -> true;
                    case ROTATE, FORMAT_DESCRIPTION, START_ENCRYPTION ->
                            Header.logPosition(array, offset) == 0;
                    default -> false;
                };
    }

    private Event locateArtificial(
            byte[] array, int offset, int traits, FormatDescriptionEvent format) {
        Event event = new Event(array, offset, traits, format, file, position, position);
        if (event.type() == EventType.ROTATE) {
            rotate(event);
        } else if (event.type() == EventType.MARIADB_GTID_LIST) {
            advance(event.logPosition());
        } else if (event.body() instanceof HeartbeatEvent beat && beat.logFile().equals(file)) {
            advance(beat.logOffset());
        }
        return new Event(array, offset, traits, format, file, position, position);
    }

    private void rotate(Event event) {
        RotateEvent rotate = (RotateEvent) event.body();
        file = rotate.nextFile();
        position = rotate.startPosition();
    }

    /**
     * Moves to a reported position, but never backwards. A position that fits in 32 bits may have
     * wrapped around.
     */
    private void advance(long reported) {
        if (reported > LOW_BITS || reported >= position) {
            position = Math.max(position, reported);
        } else if (reported != 0) {
            position += Math.max(0, (int) (reported - position));
        }
    }
}
