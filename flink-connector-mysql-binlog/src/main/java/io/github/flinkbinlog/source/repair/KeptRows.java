package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.source.format.row.MetadataColumn;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.table.runtime.typeutils.RowDataSerializer;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.types.RowKind;

/**
 * The stored form of a row, and the work on its fields. A kept row is the binary row that was
 * emitted last, followed by the generation in which it was written.
 */
final class KeptRows {
    private static final VarHandle LONG =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** A binary row's first byte is its kind. */
    private static final int FIRST_VALUE_BYTE = 1;

    private final RowData.FieldGetter[] getters;

    /** The fields that describe the row, and not the change that last wrote it. */
    private final int[] compared;

    private final RowDataSerializer serializer;

    KeptRows(List<OutputField> fields) {
        LogicalType[] types =
                fields.stream().map(field -> field.type().copy(true)).toArray(LogicalType[]::new);
        getters = new RowData.FieldGetter[types.length];
        Arrays.setAll(getters, i -> RowData.createFieldGetter(types[i], i));
        compared =
                IntStream.range(0, types.length)
                        .filter(
                                i ->
                                        !(fields.get(i) instanceof OutputField.Metadata metadata)
                                                || metadata.column() == MetadataColumn.ROW_JSON)
                        .toArray();
        serializer = new RowDataSerializer(types);
    }

    /** The stored form of the row at the start of an array. */
    static byte[] keep(byte[] row, int length, long generation) {
        byte[] kept = Arrays.copyOf(row, length + Long.BYTES);
        LONG.set(kept, length, generation);
        return kept;
    }

    static int rowLength(byte[] kept) {
        return kept.length - Long.BYTES;
    }

    static long generation(byte[] kept) {
        return (long) LONG.get(kept, rowLength(kept));
    }

    /** A row to emit. It has its own bytes, as later operators may change them. */
    RowData copyOf(byte[] kept, RowKind kind) {
        return view(Arrays.copyOf(kept, rowLength(kept)), rowLength(kept), kind);
    }

    RowData view(byte[] row, int length, RowKind kind) {
        RowData view = RepairRecord.rowIn(row, length, getters.length);
        view.setRowKind(kind);
        return view;
    }

    boolean hasSameValues(byte[] kept, byte[] record) {
        int length = RepairRecord.rowLength(record);
        if (Arrays.equals(
                kept, FIRST_VALUE_BYTE, rowLength(kept), record, FIRST_VALUE_BYTE, length)) {
            return true;
        }
        RowData old = RepairRecord.rowIn(kept, rowLength(kept), getters.length);
        RowData now = RepairRecord.rowIn(record, length, getters.length);
        for (int field : compared) {
            if (!Objects.deepEquals(
                    getters[field].getFieldOrNull(old), getters[field].getFieldOrNull(now))) {
                return false;
            }
        }
        return true;
    }

    /** The bytes of a patch's row, completed from a kept one. */
    byte[] complete(byte[] patch, byte[] kept) {
        RowData old = RepairRecord.rowIn(kept, rowLength(kept), getters.length);
        RowData changed = RepairRecord.rowIn(patch, RepairRecord.rowLength(patch), getters.length);
        GenericRowData whole = new GenericRowData(getters.length);
        for (int i = 0; i < getters.length; i++) {
            whole.setField(
                    i, getters[i].getFieldOrNull(RepairRecord.hasField(patch, i) ? changed : old));
        }
        BinaryRowData row = serializer.toBinaryRow(whole);
        byte[] bytes = new byte[row.getSizeInBytes()];
        row.getSegments()[0].get(row.getOffset(), bytes);
        return bytes;
    }
}
