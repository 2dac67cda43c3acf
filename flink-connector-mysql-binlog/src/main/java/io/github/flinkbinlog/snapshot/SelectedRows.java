package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.RowPackets;
import io.github.flinkbinlog.value.row.TextRowConverter;
import java.io.IOException;
import javax.annotation.Nullable;

/** The rows of a query as packets of the binary protocol, whichever protocol they arrive in. */
final class SelectedRows {
    private final RowPackets packets;
    private final @Nullable TextRowConverter converter;
    private final ByteCursor row = new ByteCursor(new byte[0]);
    private boolean firstRowWaits;
    private boolean ended;

    /**
     * Waits for the first row.
     *
     * @param converter null if the rows arrive in the binary protocol
     */
    SelectedRows(RowPackets packets, @Nullable TextRowConverter converter) throws IOException {
        this.packets = packets;
        this.converter = converter;
        firstRowWaits = packets.next();
        ended = !firstRowWaits;
    }

    /** The next row's packet, valid until the following call, or null after the last. */
    @Nullable
    ByteCursor next() throws IOException {
        if (!firstRowWaits && !packets.next()) {
            ended = true;
            return null;
        }
        firstRowWaits = false;
        row.reset(packets.array(), packets.offset(), packets.length());
        return converter == null ? row : converter.toBinary(row);
    }

    /** Whether the whole result has been read, so that the connection can run a statement. */
    boolean hasEnded() {
        return ended;
    }
}
