package io.github.flinkbinlog.event;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import javax.annotation.Nullable;

/** Rows that one statement inserted, updated or deleted in one table, in any version's layout. */
public final class RowsEvent implements EventBody {
    /** What happened to the rows. */
    public enum Operation {
        INSERT,
        UPDATE,
        DELETE
    }

    private static final int END_OF_STATEMENT = 1;
    private static final int NDB_INFO = 0;
    private static final int PARTITION_INFO = 1;

    private final Event event;
    private final Operation operation;
    private final long tableId;
    private final int flags;
    private final int columnCount;
    private final int beforeBitmap;
    private final int afterBitmap;
    private final int imagesStart;
    private final int imagesLength;
    private int partitionId = -1;
    private int sourcePartitionId = -1;
    private @Nullable byte[] ndbInfo;

    RowsEvent(Event event, ByteCursor in, Operation operation) {
        this.event = event;
        this.operation = operation;
        EventType type = event.type();
        tableId = in.unsigned(event.format().tableIdWidth());
        flags = in.u16();
        if (hasExtraInfo(type)) {
            // The length counts its own two bytes.
            readExtraInfo(in.slice(in.u16() - 2L));
        }
        long count = in.lenenc();
        if (count < 0 || count > 8L * in.remaining() || count > Character.MAX_VALUE) {
            throw new CorruptDataException("it cannot hold " + count + " columns");
        }
        columnCount = (int) count;
        beforeBitmap = in.skip(bitmapLength());
        boolean twoBitmaps = operation == Operation.UPDATE && type != EventType.PRE_GA_UPDATE_ROWS;
        afterBitmap = twoBitmaps ? in.skip(bitmapLength()) : beforeBitmap;
        imagesStart = in.position();
        imagesLength = in.remaining();
    }

    private static boolean hasExtraInfo(EventType type) {
        return type.code() >= EventType.WRITE_ROWS_COMPRESSED.code()
                || (type.code() >= EventType.WRITE_ROWS.code()
                        && type.code() <= EventType.PARTIAL_UPDATE_ROWS.code());
    }

    private void readExtraInfo(ByteCursor in) {
        while (in.hasRemaining()) {
            switch (in.u8()) {
                case NDB_INFO -> ndbInfo = in.bytes(in.u8() - 1L);
                case PARTITION_INFO -> {
                    partitionId = in.u16();
                    sourcePartitionId = operation == Operation.UPDATE ? in.u16() : -1;
                }
                default -> in.skip(in.remaining());
            }
        }
    }

    public Operation operation() {
        return operation;
    }

    /** The id that the statement's {@link TableMapEvent} gave the table. */
    public long tableId() {
        return tableId;
    }

    /**
     * A bit set: 1 for the statement's last event, 2 for no foreign key checks, 4 for no unique
     * checks, and 8 for whole rows.
     */
    public int flags() {
        return flags;
    }

    public boolean isEndOfStatement() {
        return (flags & END_OF_STATEMENT) != 0;
    }

    /** Whether JSON values may be logged as edits of the row before. */
    public boolean isPartialJson() {
        return event.type() == EventType.PARTIAL_UPDATE_ROWS;
    }

    /** The partition that holds the rows, or -1 if it is not logged. */
    public int partitionId() {
        return partitionId;
    }

    /** The partition that held updated rows before, or -1. */
    public int sourcePartitionId() {
        return sourcePartitionId;
    }

    /** NDB Cluster's note on the rows: a format byte, then its data. */
    public @Nullable byte[] ndbInfo() {
        return ndbInfo;
    }

    /** The number of columns in the table, including any that the images leave out. */
    public int columnCount() {
        return columnCount;
    }

    /** The columns in each row's old image. An insert has none. */
    public BitSet beforeColumns() {
        return operation == Operation.INSERT ? new BitSet() : bitmap(beforeBitmap);
    }

    /** The columns in each row's new image. A delete has none. */
    public BitSet afterColumns() {
        return operation == Operation.DELETE ? new BitSet() : bitmap(afterBitmap);
    }

    /**
     * Decodes the rows.
     *
     * @param table the last table map before this event that has its {@link #tableId()}
     */
    public List<RowImages> rows(TableMapEvent table) {
        return rows(table, table.columns().stream().map(TableMapEvent.Column::columnType).toList());
    }

    /**
     * As {@link #rows(TableMapEvent)}, with types that are known from elsewhere.
     *
     * @hidden
     */
    @Internal
    public List<RowImages> rows(TableMapEvent table, List<ColumnType> types) {
        if (table.tableId() != tableId) {
            throw new IllegalArgumentException(
                    "The rows are of table id " + tableId + ", not " + table.tableId() + ".");
        }
        try {
            return RowImages.read(this, table, types, event.format().serverVersion());
        } catch (CorruptDataException e) {
            throw event.corrupt(e);
        } catch (BinlogException e) {
            throw new BinlogException(
                    Damage.cannotRead("rows", event.file(), event.position()) + e.getMessage(), e);
        }
    }

    /**
     * Whether every image contains every column. Unlike the bitmaps, this allocates nothing.
     *
     * @hidden
     */
    @Internal
    public boolean hasAllColumns() {
        byte[] array = event.array();
        for (int i = 0; i < bitmapLength(); i++) {
            int wanted = 0xff >> Math.max(0, 8 * (i + 1) - columnCount);
            if ((array[beforeBitmap + i] & array[afterBitmap + i] & wanted) != wanted) {
                return false;
            }
        }
        return true;
    }

    /**
     * A new cursor over the row images. Each call undoes MariaDB's compression again.
     *
     * @hidden
     */
    @Internal
    public ByteCursor images() {
        ByteCursor images = new ByteCursor(event.array(), imagesStart, imagesLength);
        if (event.typeCode() < EventType.WRITE_ROWS_COMPRESSED_V1.code()) {
            return images;
        }
        try {
            return Zlib.inflate(images);
        } catch (CorruptDataException e) {
            throw event.corrupt(e);
        }
    }

    private int bitmapLength() {
        return (columnCount + 7) >> 3;
    }

    private BitSet bitmap(int start) {
        BitSet bits =
                BitSet.valueOf(Arrays.copyOfRange(event.array(), start, start + bitmapLength()));
        // Servers leave the last byte's spare bits set.
        bits.clear(columnCount, 8 * bitmapLength());
        return bits;
    }
}
