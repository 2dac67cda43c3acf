package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.pipeline.schema.TypeMapping;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;

/**
 * The options of a pipeline's source, read and checked.
 *
 * @param behavior what the pipeline does with schema events
 * @param sendsSchemaChanges false if a table's only event is its creation
 * @param channelInTableId whether a table's name in the pipeline starts with its channel
 * @param refusesBinaryKeys whether the changes of a row with a binary key could lose their order
 * @param metadata the keys that each change carries
 * @param mayStartEmpty whether it is no error that no table matches at the start
 */
@Internal
public record PipelineSettings(
        SourceSettings source,
        OutputSettings output,
        TypeMapping types,
        SchemaChangeBehavior behavior,
        boolean sendsSchemaChanges,
        OnUnloggedChange onUnloggedChange,
        boolean channelInTableId,
        boolean refusesBinaryKeys,
        List<String> metadata,
        boolean mayStartEmpty)
        implements Serializable {
    public static final String OP_TS = "op_ts";
    public static final String DATABASE_NAME = "database_name";
    public static final String TABLE_NAME = "table_name";

    /** The values of {@code scan.unlogged-changes}. */
    public enum OnUnloggedChange {
        FAIL,
        WARN,
        REPAIR
    }

    TableEvolver.Mode evolution() {
        if (!sendsSchemaChanges) {
            return TableEvolver.Mode.FROZEN;
        }
        return switch (behavior) {
            case LENIENT -> TableEvolver.Mode.LENIENT;
            case IGNORE -> TableEvolver.Mode.IGNORED;
            default -> TableEvolver.Mode.EXACT;
        };
    }

    /** Whether an event that gives a column another type reaches the sink. */
    boolean sinkAltersTypes() {
        return sinkDeletesTables() || evolution() == TableEvolver.Mode.LENIENT;
    }

    /** Whether the events that empty and drop a table reach the sink. */
    boolean sinkDeletesTables() {
        return sendsSchemaChanges
                && (behavior == SchemaChangeBehavior.EVOLVE
                        || behavior == SchemaChangeBehavior.TRY_EVOLVE);
    }

    public boolean isDistributed() {
        return channelInTableId && source.channels().size() > 1;
    }

    boolean isBatch() {
        return source.execution() == ExecutionSettings.BATCH;
    }

    /** Returns a table's name in the pipeline. */
    public org.apache.flink.cdc.common.event.TableId tableId(String channel, TableId table) {
        return channelInTableId
                ? org.apache.flink.cdc.common.event.TableId.tableId(
                        channel, table.database(), table.table())
                : org.apache.flink.cdc.common.event.TableId.tableId(
                        table.database(), table.table());
    }
}
