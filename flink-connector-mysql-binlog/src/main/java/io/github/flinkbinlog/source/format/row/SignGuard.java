package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.schema.FlinkTypes;

/**
 * Stands before the sink of an integer whose sign is not logged, where the field could hold either
 * reading. A cell with its top bit set is then two different numbers.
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
