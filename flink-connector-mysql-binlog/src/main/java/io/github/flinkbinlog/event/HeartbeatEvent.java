package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;

/** Sent by an idle server, to tell the client which position the dump has reached. */
public record HeartbeatEvent(String logFile, long logOffset) implements EventBody {
    private static final int FILE_FIELD = 1;
    private static final int POSITION_FIELD = 2;

    static HeartbeatEvent read(ByteCursor in, Event event) {
        boolean past4GiB = event.logPosition() == 0 && event.format().isMariaDb();
        long position = past4GiB ? in.i64() : event.logPosition();
        return new HeartbeatEvent(in.utf8(in.remaining()), position);
    }

    static HeartbeatEvent readV2(ByteCursor in, Event event) {
        String file = event.file();
        long position = event.logPosition();
        while (in.hasRemaining() && in.peek() != 0) {
            long field = in.lenenc();
            ByteCursor value = in.slice(in.lenenc());
            if (field == FILE_FIELD) {
                file = value.utf8(value.remaining());
            } else if (field == POSITION_FIELD) {
                position = value.lenenc();
            }
        }
        return new HeartbeatEvent(file, position);
    }
}
