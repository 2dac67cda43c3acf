package io.github.flinkbinlog.source.format.row;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.stream.LongStream;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.types.logical.DecimalType;

/** Fills a DECIMAL field, at its own scale, with the numbers that need no rounding. */
final class DecimalEncoder extends FieldEncoder {
    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, n -> n * 10).limit(19).toArray();

    private final int precision;
    private final int scale;
    private final boolean compact;
    private final boolean unsigned;

    /**
     * An unscaled value whose magnitude is below this fits in the field, and in a long, after it is
     * multiplied by the factor.
     */
    private final long limit;

    private final long factor;

    DecimalEncoder(ColumnBinding binding) {
        super(binding);
        DecimalType type = (DecimalType) binding.target();
        precision = type.getPrecision();
        scale = type.getScale();
        compact = DecimalData.isCompact(precision);
        unsigned = isUnsigned();
        int shift = scale - binding.source().scale();
        boolean byLong = shift >= 0 && shift < POWERS_OF_TEN.length;
        factor = byLong ? POWERS_OF_TEN[shift] : 1;
        limit = byLong ? (compact ? POWERS_OF_TEN[precision] : Long.MAX_VALUE) / factor : 0;
    }

    @Override
    public void integer(long value) {
        if (value < 0 && unsigned) {
            decimal(new BigDecimal(Long.toUnsignedString(value)));
        } else {
            decimal(value);
        }
    }

    @Override
    public void decimal(long unscaled) {
        if (unscaled >= limit || unscaled <= -limit) {
            super.decimal(unscaled);
        } else if (compact) {
            row.writeLong(position, unscaled * factor);
        } else {
            row.writeWideDecimal(position, unscaled * factor);
        }
    }

    @Override
    public void decimal(BigDecimal value) {
        BigDecimal scaled = value.setScale(scale, RoundingMode.DOWN);
        if (scaled.precision() > precision || scaled.compareTo(value) != 0) {
            throw binding.misfit(value.toPlainString());
        }
        if (compact) {
            row.writeLong(position, scaled.unscaledValue().longValue());
        } else {
            row.writeWideDecimal(position, scaled.unscaledValue());
        }
    }
}
