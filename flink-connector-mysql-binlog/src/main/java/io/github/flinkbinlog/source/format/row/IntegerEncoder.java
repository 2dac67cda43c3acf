package io.github.flinkbinlog.source.format.row;

import java.math.BigDecimal;

/** Fills a field of an integer type, or a BOOLEAN, which holds 0 and 1. */
final class IntegerEncoder extends FieldEncoder {
    private final int bits;
    private final long min;
    private final long max;

    private IntegerEncoder(ColumnBinding binding, int bits, long min, long max) {
        super(binding);
        this.bits = bits;
        this.min = isUnsigned() ? 0 : min;
        this.max = max;
    }

    static IntegerEncoder ofBits(ColumnBinding binding, int bits) {
        return new IntegerEncoder(binding, bits, -1L << bits - 1, ~(-1L << bits - 1));
    }

    static IntegerEncoder ofBoolean(ColumnBinding binding) {
        return new IntegerEncoder(binding, 8, 0, 1);
    }

    @Override
    public void integer(long value) {
        if (value < min || value > max) {
            throw isUnsigned() && value < 0
                    ? binding.misfit(Long.toUnsignedString(value), "DECIMAL(20, 0)")
                    : binding.misfit(value, "BIGINT");
        }
        row.writeBits(position, value, bits);
    }

    @Override
    public void decimal(BigDecimal value) {
        long whole = value.longValue();
        if (whole < min || whole > max || value.compareTo(BigDecimal.valueOf(whole)) != 0) {
            throw binding.misfit(value.toPlainString());
        }
        row.writeBits(position, whole, bits);
    }

    @Override
    public void time(long micros) {
        row.writeLong(position, micros);
    }
}
