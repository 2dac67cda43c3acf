package io.github.flinkbinlog.source.format.row;

import java.math.BigDecimal;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/** Fills a FLOAT or DOUBLE field, and refuses a number that the field cannot represent. */
final class FloatingPointEncoder extends FieldEncoder {
    private final boolean single;

    FloatingPointEncoder(ColumnBinding binding) {
        super(binding);
        single = binding.target().is(LogicalTypeRoot.FLOAT);
    }

    @Override
    public void floatValue(float value) {
        doubleValue(value);
    }

    @Override
    public void doubleValue(double value) {
        if (!single) {
            row.writeLong(position, Double.doubleToRawLongBits(value));
        } else if (Double.compare((float) value, value) == 0) {
            row.writeBits(position, Float.floatToRawIntBits((float) value), 32);
        } else {
            throw binding.misfit(value);
        }
    }

    @Override
    public void integer(long value) {
        decimal(new BigDecimal(isUnsigned() ? Long.toUnsignedString(value) : Long.toString(value)));
    }

    /**
     * A decimal fits if it equals the nearest floating-point number, or equals what that number
     * prints as.
     */
    @Override
    public void decimal(BigDecimal value) {
        double nearest = single ? value.floatValue() : value.doubleValue();
        if (Double.isInfinite(nearest)) {
            throw binding.misfit(value.toPlainString());
        }
        String printed = single ? Float.toString((float) nearest) : Double.toString(nearest);
        if (value.compareTo(new BigDecimal(printed)) != 0
                && value.compareTo(new BigDecimal(nearest)) != 0) {
            throw binding.misfit(value.toPlainString());
        }
        doubleValue(nearest);
    }
}
