package io.github.flinkbinlog.source.format.row;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.binary.BinaryArrayData;
import org.apache.flink.table.data.binary.BinarySegmentUtils;
import org.apache.flink.table.data.writer.BinaryArrayWriter;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** Fills an ARRAY field with a SET's labels or a VECTOR's numbers. */
final class ArrayEncoder extends FieldEncoder {
    private final LogicalType element;

    ArrayEncoder(ColumnBinding binding) {
        super(binding);
        element = ((ArrayType) binding.target()).getElementType();
    }

    /** The server allows no comma in a SET's label. */
    @Override
    public void text(byte[] utf8, int offset, int length) {
        String text = new String(utf8, offset, length, StandardCharsets.UTF_8);
        String[] labels = text.isEmpty() ? new String[0] : text.split(",", -1);
        BinaryArrayData array = new BinaryArrayData();
        BinaryArrayWriter writer = new BinaryArrayWriter(array, labels.length, 8);
        for (int i = 0; i < labels.length; i++) {
            String label = labels[i];
            if (label.codePointCount(0, label.length()) > LogicalTypeChecks.getLength(element)) {
                throw binding.misfit("the label '" + label + "'", "ARRAY<STRING>");
            }
            writer.writeString(i, StringData.fromString(label));
        }
        write(array, writer);
    }

    @Override
    public void integer(long value) {
        throw binding.undefined("its labels", "BIGINT for their numbers");
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        ByteBuffer floats = ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.LITTLE_ENDIAN);
        boolean single = element.is(LogicalTypeRoot.FLOAT);
        BinaryArrayData array = new BinaryArrayData();
        BinaryArrayWriter writer = new BinaryArrayWriter(array, length / 4, single ? 4 : 8);
        for (int i = 0; i < length / 4; i++) {
            if (single) {
                writer.writeFloat(i, floats.getFloat());
            } else {
                writer.writeDouble(i, floats.getFloat());
            }
        }
        write(array, writer);
    }

    /**
     * An array has at least eight bytes, so it is never stored inline, as short byte strings are.
     */
    private void write(BinaryArrayData array, BinaryArrayWriter writer) {
        writer.complete();
        row.writeBytes(
                position,
                BinarySegmentUtils.copyToBytes(array.getSegments(), 0, array.getSizeInBytes()));
    }
}
