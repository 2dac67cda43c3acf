package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** Fills a BINARY, VARBINARY or BYTES field. */
final class BytesEncoder extends FieldEncoder {
    private final ColumnType type;
    private final int maxLength;

    /**
     * The binlog drops the padding of a BINARY column. Without a definition, such a column looks
     * like a CHAR.
     */
    private final long paddedLength;

    BytesEncoder(ColumnBinding binding) {
        super(binding);
        type = binding.source();
        maxLength = LogicalTypeChecks.getLength(binding.target());
        paddedLength = type.kind() == Kind.CHAR ? type.length() : 0;
    }

    @Override
    boolean takesStoredBytes() {
        return true;
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        if (length < paddedLength) {
            if (!binding.target().is(LogicalTypeRoot.BINARY)) {
                throw binding.undefined(
                        "whether it is padded",
                        "BINARY(" + paddedLength + "), or as STRING for text");
            }
            byte[] padded = new byte[(int) paddedLength];
            System.arraycopy(bytes, offset, padded, 0, length);
            bytes(padded, 0, padded.length);
        } else if (length > maxLength) {
            throw binding.misfit(length + " bytes", "BYTES");
        } else {
            row.writeBytes(position, bytes, offset, length);
        }
    }

    /** BIT's least significant byte comes first, as it does from Flink CDC. */
    @Override
    public void integer(long value) {
        ByteBuilder bits = row.startText().unsigned(value, (int) (type.length() + 7) / 8);
        bytes(bits.array(), 0, bits.length());
    }
}
