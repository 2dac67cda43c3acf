package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import java.util.zip.CRC32;

/**
 * The position and hash of an event that was read. Finding it again shows that a file is still the
 * one that was read, and not one of the same name from a reset binlog or a restored backup.
 */
@Internal
public record EventFingerprint(long position, int fingerprint) {
    static int fingerprint(Event event) {
        CRC32 crc = new CRC32();
        // Without the checksum: the CRC of bytes that end in their own CRC is a constant.
        crc.update(event.array(), event.offset(), event.bodyCursor().limit() - event.offset());
        return (int) crc.getValue();
    }

    /**
     * Whether the stream's first event at or after this position is this very event, in the given
     * file.
     */
    public boolean opens(EventStream events, String file) throws IOException {
        for (Event event = events.next(); event != null; event = events.next()) {
            if (!event.isArtificial() && event.position() >= position) {
                return event.file().equals(file)
                        && event.position() == position
                        && fingerprint(event) == fingerprint;
            }
        }
        return false;
    }
}
