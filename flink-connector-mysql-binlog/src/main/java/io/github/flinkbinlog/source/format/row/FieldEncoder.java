package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Row;
import java.math.BigDecimal;

/**
 * Writes one column's cells into one field. A subclass overrides the methods for the values that
 * its field can hold.
 */
abstract class FieldEncoder implements CellVisitor {
    final ColumnBinding binding;
    final RowWriter row;
    final int position;
    private final boolean nullable;

    FieldEncoder(ColumnBinding binding) {
        this.binding = binding;
        row = binding.row();
        position = binding.position();
        nullable = binding.target().isNullable();
    }

    /** Whether text is wanted in the column's own character set. */
    boolean takesStoredBytes() {
        return false;
    }

    final void read(Row image, int column) {
        if (takesStoredBytes()) {
            image.readStored(column, this);
        } else {
            image.read(column, this);
        }
    }

    @Override
    public final void nullValue() {
        if (!nullable) {
            throw binding.notNullable("NULL");
        }
        row.writeNull(position);
    }

    @Override
    public void integer(long value) {
        throw binding.wrongKind();
    }

    @Override
    public void floatValue(float value) {
        throw binding.wrongKind();
    }

    @Override
    public void doubleValue(double value) {
        throw binding.wrongKind();
    }

    @Override
    public void decimal(long unscaled) {
        decimal(BigDecimal.valueOf(unscaled, binding.source().scale()));
    }

    @Override
    public void decimal(BigDecimal value) {
        throw binding.wrongKind();
    }

    @Override
    public void date(int year, int month, int day) {
        throw binding.wrongKind();
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        throw binding.wrongKind();
    }

    @Override
    public void time(long micros) {
        throw binding.wrongKind();
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        throw binding.wrongKind();
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        throw binding.wrongKind();
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        throw binding.wrongKind();
    }

    /** Whether a negative argument of {@link #integer} stands for a number of 2^63 or more. */
    final boolean isUnsigned() {
        return binding.source().unsigned() || !binding.source().kind().isNumeric();
    }
}
