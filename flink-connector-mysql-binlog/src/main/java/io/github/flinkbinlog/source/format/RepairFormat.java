package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.RepairSettings;
import java.util.List;
import java.util.Optional;

/**
 * Records for a keyed operator that repairs tables. Its converters are {@link RepairConverter}s.
 */
@Internal
public interface RepairFormat extends RecordFormat<byte[]> {
    RepairSettings settings();

    /** A declared column that is read, and that none of the tables has. */
    Optional<String> columnMissingFrom(List<TableDefinition> tables);

    @Override
    RepairConverter open(String channel, ClassLoader userCode);
}
