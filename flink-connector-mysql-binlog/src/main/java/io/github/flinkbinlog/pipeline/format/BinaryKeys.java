package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.schema.TableId;

/**
 * Guards the order of each row's changes. Flink CDC picks a change's writer by {@code Objects.hash}
 * of its key, which for bytes is the identity of their array. Two changes of one row then go to any
 * two writers.
 */
final class BinaryKeys {
    private BinaryKeys() {}

    static void check(PipelineSettings settings, TableId id, AnnouncedTable table) {
        for (AnnouncedColumn column : table.keyColumns()) {
            if (settings.refusesBinaryKeys() && column.type().isBinary()) {
                throw new BinlogException(
                        ("The key of %s has the binary column `%s`, which Flink CDC does not hash by its value."
                                        + " So at a 'parallelism' above 1, the changes of one row can reach the sink out of order."
                                        + " Set 'binary-keys' to 'hex' to emit such columns as text, or to 'keep' if the sink"
                                        + " distributes rows by itself, as Paimon does. Or set 'parallelism' to 1.")
                                .formatted(id, column.name()));
            }
        }
    }
}
