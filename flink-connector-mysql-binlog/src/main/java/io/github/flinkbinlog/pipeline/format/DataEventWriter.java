package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.FieldType;
import io.github.flinkbinlog.pipeline.schema.LaterSchema;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.format.row.BinaryRowEncoder;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.UnfitValueException;
import io.github.flinkbinlog.value.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.data.binary.BinaryRecordData;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.BigIntType;
import org.apache.flink.table.types.logical.BinaryType;
import org.apache.flink.table.types.logical.BooleanType;
import org.apache.flink.table.types.logical.DateType;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.DoubleType;
import org.apache.flink.table.types.logical.FloatType;
import org.apache.flink.table.types.logical.IntType;
import org.apache.flink.table.types.logical.LocalZonedTimestampType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.SmallIntType;
import org.apache.flink.table.types.logical.TimeType;
import org.apache.flink.table.types.logical.TimestampType;
import org.apache.flink.table.types.logical.TinyIntType;
import org.apache.flink.table.types.logical.VarBinaryType;
import org.apache.flink.table.types.logical.VarCharType;

/** Makes the data events of one table definition, with the fields of the announced table. */
final class DataEventWriter {
    private interface ImageEncoder {
        byte[] encode(Change change, Row image, @Nullable Row unchanged);
    }

    private final PipelineSettings settings;
    private final TableId source;
    private final org.apache.flink.cdc.common.event.TableId target;
    private final AnnouncedTable table;
    private final boolean hasLaterSchema;
    private final ImageEncoder rows;
    private final BinaryRowEncoder keys;

    private Map<String, String> metadata = Map.of();
    private long metadataMillis = -1;

    /**
     * @param later set if the table is as of a later place in the log than the definition
     */
    DataEventWriter(
            PipelineSettings settings,
            org.apache.flink.cdc.common.event.TableId target,
            AnnouncedTable table,
            TableDefinition definition,
            @Nullable LaterSchema later) {
        this.hasLaterSchema = later != null;
        this.settings = settings;
        this.source = definition.id();
        this.target = target;
        this.table = table;
        Function<List<AnnouncedColumn>, BinaryRowEncoder> newEncoder =
                columns -> new BinaryRowEncoder(fieldsOf(columns), definition, settings.output());
        try {
            if (later != null && later.skipsRows()) {
                ReplayedDeleteEncoder deletes = new ReplayedDeleteEncoder(table, newEncoder);
                rows = (change, image, unchanged) -> deletes.encode(change, image);
            } else {
                rows = newEncoder.apply(table.columns())::encode;
            }
            keys = newEncoder.apply(table.keyColumns());
        } catch (UnfitValueException e) {
            throw reworded(e);
        }
    }

    AnnouncedTable table() {
        return table;
    }

    private List<OutputField> fieldsOf(List<AnnouncedColumn> columns) {
        List<OutputField> fields = new ArrayList<>();
        for (AnnouncedColumn column : columns) {
            if (!column.isFilled() && !column.type().nullable()) {
                throw new BinlogException(
                        "The table %s has lost the column `%s`, which is NOT NULL in the pipeline. Set 'schema-change.enabled' to true."
                                .formatted(source, column.name()));
            }
            fields.add(
                    new OutputField.Physical(
                            column.source(),
                            layoutOf(column.type()).copy(column.type().nullable())));
        }
        return fields;
    }

    /**
     * The Flink type whose binary form is that of the pipeline's type. A pipeline's record keeps
     * every timestamp in the form that Flink uses for more than three digits.
     */
    private static LogicalType layoutOf(FieldType type) {
        return switch (type.kind()) {
            case TINYINT -> new TinyIntType();
            case SMALLINT -> new SmallIntType();
            case INT -> new IntType();
            case BIGINT -> new BigIntType();
            case BOOLEAN -> new BooleanType();
            case FLOAT -> new FloatType();
            case DOUBLE -> new DoubleType();
            case DECIMAL -> new DecimalType(type.length(), type.scale());
            case DATE -> new DateType();
            case TIME -> new TimeType(type.scale());
            case TIMESTAMP -> new TimestampType();
            case TIMESTAMP_LTZ -> new LocalZonedTimestampType();
            case CHAR, VARCHAR, HEX -> new VarCharType(type.length());
            case BINARY -> new BinaryType(type.length());
            case VARBINARY -> new VarBinaryType(type.length());
            case STRING_ARRAY -> new ArrayType(VarCharType.STRING_TYPE);
            case FLOAT_ARRAY -> new ArrayType(new FloatType());
        };
    }

    /** Returns a change as one event. */
    DataChangeEvent event(Change change) {
        Row before = change.before();
        Row after = change.after();
        Map<String, String> meta = metadata(change.origin());
        if (before == null) {
            return DataChangeEvent.insertEvent(
                    target, record(change, Objects.requireNonNull(after), null), meta);
        }
        BinaryRecordData old = record(change, before, null);
        return after == null
                ? DataChangeEvent.deleteEvent(target, old, meta)
                : DataChangeEvent.updateEvent(target, old, record(change, after, before), meta);
    }

    /** Whether an update gives its row another key. */
    boolean movesKey(Change change) {
        Row before = change.before();
        Row after = change.after();
        return before != null
                && after != null
                && !Arrays.equals(
                        keys.encode(change, before, null), keys.encode(change, after, before));
    }

    private BinaryRecordData record(Change change, Row image, @Nullable Row unchanged) {
        try {
            byte[] bytes = rows.encode(change, image, unchanged);
            BinaryRecordData record = new BinaryRecordData(table.columns().size());
            record.pointTo(MemorySegmentFactory.wrap(bytes), 0, bytes.length);
            return record;
        } catch (UnfitValueException e) {
            throw reworded(e);
        }
    }

    private Map<String, String> metadata(Origin origin) {
        if (settings.metadata().isEmpty()) {
            return metadata;
        }
        long millis = origin.snapshot() ? 0 : origin.timestampSeconds() * 1000;
        if (millis != metadataMillis) {
            Map<String, String> values =
                    new HashMap<>(
                            Map.of(
                                    PipelineSettings.OP_TS,
                                    Long.toString(millis),
                                    PipelineSettings.DATABASE_NAME,
                                    target.getSchemaName(),
                                    PipelineSettings.TABLE_NAME,
                                    target.getTableName()));
            values.keySet().retainAll(settings.metadata());
            metadata = values;
            metadataMillis = millis;
        }
        return metadata;
    }

    /** A pipeline declares no types, so its remedies are options. */
    private BinlogException reworded(UnfitValueException error) {
        if (hasLaterSchema) {
            return cannotRepeat(error);
        }
        FieldType type = table.filledBy(Column.key(error.column())).orElseThrow().type();
        String option =
                type.kind() == FieldType.Kind.BOOLEAN
                        ? "Set 'treat-tinyint1-as-boolean.enabled' to false"
                        : "Add %s.%s to 'treat-as-string.columns'"
                                .formatted(source, error.column());
        String remedy =
                settings.sinkAltersTypes()
                        ? option + ", and restore the job."
                        : "With the present 'schema-change.enabled' and 'schema.change.behavior', the sink keeps that type. Start again without state and with a new table in the sink. "
                                + option
                                + " if the server's column still has its first type.";
        return new BinlogException(
                "Column `%s` of %s holds %s, which does not fit its type in the pipeline, %s. %s"
                        .formatted(
                                error.column(),
                                source,
                                error.value(),
                                type.toDataType().asSummaryString(),
                                remedy));
    }

    private BinlogException cannotRepeat(UnfitValueException error) {
        return new BinlogException(
                ("A task failed after DDL on %s and before the next checkpoint, so rows from before that DDL have to be sent again."
                                + " One has %s in the column `%s`, which the sink's table no longer takes."
                                + " Start again without state and with a new table in the sink.")
                        .formatted(source, error.value(), error.column()));
    }
}
