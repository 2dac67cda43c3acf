package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import java.util.Arrays;
import java.util.Locale;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;

/** The metadata that a row can have about its change, in addition to the table's own columns. */
@Internal
public enum MetadataColumn {
    DATABASE_NAME(DataTypes.STRING().notNull()),
    TABLE_NAME(DataTypes.STRING().notNull()),
    OP_TS(DataTypes.TIMESTAMP_LTZ(3).notNull()),
    ROW_KIND(DataTypes.STRING().notNull()),
    CHANNEL(DataTypes.STRING().notNull()),
    IS_SNAPSHOT(DataTypes.BOOLEAN().notNull()),
    FILE(DataTypes.STRING().notNull()),
    POSITION(DataTypes.BIGINT().notNull()),
    GTID(DataTypes.STRING()),
    SERVER_ID(DataTypes.BIGINT().notNull()),
    COMMIT_TS(DataTypes.TIMESTAMP_LTZ(6).notNull()),
    LAST_COMMITTED(DataTypes.BIGINT()),
    SEQUENCE_NUMBER(DataTypes.BIGINT()),
    PARTITION_ID(DataTypes.INT()),
    QUERY(DataTypes.STRING()),
    ROW_JSON(DataTypes.STRING().notNull());

    private final DataType dataType;

    MetadataColumn(DataType dataType) {
        this.dataType = dataType;
    }

    public static MetadataColumn byKey(String key) {
        for (MetadataColumn column : values()) {
            if (column.key().equals(key)) {
                return column;
            }
        }
        throw new IllegalArgumentException(
                "There is no metadata column '%s'. The keys are %s."
                        .formatted(key, Arrays.stream(values()).map(MetadataColumn::key).toList()));
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public DataType dataType() {
        return dataType;
    }
}
