package io.github.flinkbinlog.client;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.IOException;

/** Tells the kinds of reply apart, and turns an error reply into the right exception. */
final class Replies {
    static final int OK = 0x00;
    static final int END = 0xfe;
    static final int ERROR = 0xff;

    private Replies() {}

    /** Whether the packet ends a list. A text row can start with the same byte, but is longer. */
    static boolean isEnd(PacketChannel packets) {
        return packets.kind() == END && packets.length() < 9;
    }

    /** Throws if the reply to a command is an error, as {@link ServerErrors} classes it. */
    static void check(PacketChannel packets) throws IOException {
        check(packets, ServerErrors.Stage.COMMAND);
    }

    static void check(PacketChannel packets, ServerErrors.Stage stage) throws IOException {
        if (packets.kind() != ERROR) {
            return;
        }
        ByteCursor error = packets.payload();
        error.skip(1);
        int code = error.u16();
        if (error.remaining() >= 6 && error.peek() == '#') {
            error.skip(6); // the SQLSTATE
        }
        ServerErrors.raise(code, error.utf8(error.remaining()).strip(), stage);
    }

    static CorruptDataException unexpected(PacketChannel packets) {
        return new CorruptDataException(
                "the server sent an unexpected packet of kind " + packets.kind());
    }
}
