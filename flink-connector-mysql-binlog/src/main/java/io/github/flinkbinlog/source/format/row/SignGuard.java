package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.schema.FlinkTypes;

/**
 * Wraps the encoder of an integer column whose signedness is unknown, where the field could hold
 * both the signed and the unsigned value. It refuses a cell with its top bit set, which could be
 * either of two numbers.
 */
final class SignGuard extends FieldEncoder {
    private final FieldEncoder sink;

    SignGuard(FieldEncoder sink) {
        super(sink.binding);
        this.sink = sink;
    }

    @Override
    public void integer(long value) {
        if (value < 0) {
            throw binding.undefined(
                    "whether it is UNSIGNED, and a value reads as " + value + " if not",
                    FlinkTypes.of(binding.column()) + " if it is signed");
        }
        sink.integer(value);
    }
}
