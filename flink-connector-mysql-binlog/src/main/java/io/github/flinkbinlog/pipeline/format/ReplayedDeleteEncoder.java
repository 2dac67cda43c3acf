package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.FieldType;
import io.github.flinkbinlog.pipeline.schema.LaterSchema;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.source.format.row.BinaryRowEncoder;
import io.github.flinkbinlog.source.format.row.UnfitValueException;
import io.github.flinkbinlog.value.Row;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.binary.BinaryRowData;

/**
 * Encodes a deleted row under a {@link LaterSchema}. The row keeps every value that fits, because a
 * transform's filter or a sink's partitioning may read it. Any other value outside the key is left
 * out, and does not stop the job: it becomes NULL, or zero or empty in a NOT NULL column.
 */
final class ReplayedDeleteEncoder {
    /** As long as the longest value that has to be read from them, a decimal. */
    private static final int ZERO_BYTES = 16;

    private final AnnouncedTable table;
    private final Function<List<AnnouncedColumn>, BinaryRowEncoder> newEncoder;

    /** The encoders so far, by the server's columns that they leave out. */
    private final Map<Set<String>, BinaryRowEncoder> encoders = new HashMap<>();

    ReplayedDeleteEncoder(
            AnnouncedTable table, Function<List<AnnouncedColumn>, BinaryRowEncoder> newEncoder) {
        this.table = table;
        this.newEncoder = newEncoder;
    }

    /**
     * @throws UnfitValueException if the key does not fit
     */
    byte[] encode(Change change, Row image) {
        Set<String> unfit = new HashSet<>();
        while (true) {
            try {
                BinaryRowEncoder encoder =
                        encoders.computeIfAbsent(Set.copyOf(unfit), this::without);
                return zeroNotNullColumns(encoder.encode(change, image, null));
            } catch (UnfitValueException e) {
                AnnouncedColumn column = table.filledBy(Column.key(e.column())).orElseThrow();
                if (table.isKey(column) || !unfit.add(column.source())) {
                    throw e;
                }
            }
        }
    }

    private BinaryRowEncoder without(Set<String> sources) {
        return newEncoder.apply(
                table.columns().stream()
                        .map(
                                column ->
                                        sources.contains(column.source())
                                                ? column.unfilled()
                                                : column)
                        .toList());
    }

    /** Flink CDC reads a NOT NULL field without a look at its null bit, so it needs a value. */
    private byte[] zeroNotNullColumns(byte[] encoded) {
        byte[] bytes = Arrays.copyOf(encoded, encoded.length + ZERO_BYTES);
        BinaryRowData row = new BinaryRowData(table.columns().size());
        row.pointTo(MemorySegmentFactory.wrap(bytes), 0, bytes.length);
        for (int i = 0; i < row.getArity(); i++) {
            FieldType type = table.columns().get(i).type();
            if (row.isNullAt(i) && !type.nullable()) {
                row.setLong(i, zeroWord(type, encoded.length));
            }
        }
        return bytes;
    }

    /** A value that does not fit into its word has its offset and its length there. */
    private static long zeroWord(FieldType type, long offsetOfZeros) {
        return switch (type.kind()) {
            case DECIMAL -> DecimalData.isCompact(type.length()) ? 0 : offsetOfZeros << 32 | 1;
            case STRING_ARRAY, FLOAT_ARRAY -> offsetOfZeros << 32 | Long.BYTES;
            case TIMESTAMP, TIMESTAMP_LTZ -> offsetOfZeros << 32;
            default -> 0;
        };
    }
}
