package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.Row;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.types.RowKind;

/**
 * Binds declared fields, either all or only the key's, to the columns of one table definition. It
 * is made once, and run for every row.
 */
final class RowPlan {
    private final RowWriter row;

    /**
     * For each field, the encoder of its column. If that is null, the field has a {@link
     * FieldWriter}.
     */
    private final FieldEncoder[] sinks;

    private final FieldWriter[] writers;
    private final int[] columns;
    private final boolean[] optionalInDelete;

    /** The columns of the leading fields that {@link Row#readMany} can fill in one call. */
    private final int[] leading;

    RowPlan(
            RowDataFormat format,
            List<? extends OutputField> fields,
            TableDefinition table,
            RowWriter row,
            String channel) {
        this.row = row;
        sinks = new FieldEncoder[fields.size()];
        writers = new FieldWriter[fields.size()];
        columns = new int[fields.size()];
        optionalInDelete = new boolean[fields.size()];
        boolean upsert = format.output().changelog() == Changelog.UPSERT;
        for (int i = 0; i < fields.size(); i++) {
            if (fields.get(i) instanceof OutputField.Metadata metadata) {
                writers[i] =
                        new MetadataWriters(row, i, table)
                                .of(metadata.column(), channel, format.output());
            } else if (fields.get(i) instanceof OutputField.Physical field) {
                columns[i] = format.columnOf(field, table);
                optionalInDelete[i] = upsert && !format.key().contains(field);
                if (columns[i] < 0) {
                    writers[i] = lacking(field, table, i);
                } else {
                    Column column = table.columns().get(columns[i]);
                    sinks[i] =
                            sink(
                                    new ColumnBinding(table.id(), column, field, row, i),
                                    table,
                                    format.output());
                }
            }
        }
        int plain = 0;
        while (plain < sinks.length && sinks[plain] != null && !sinks[plain].takesStoredBytes()) {
            plain++;
        }
        leading = Arrays.copyOf(columns, plain);
    }

    /**
     * Fills the {@link RowWriter} with one image. The caller takes the finished row from there.
     *
     * @param unchanged an update's before-image, which supplies the columns that the after-image
     *     does not log
     */
    void write(RowKind kind, Change change, Row image, @Nullable Row unchanged) {
        row.begin(kind);
        for (int i = image.readMany(leading, sinks); i < sinks.length; i++) {
            FieldEncoder sink = sinks[i];
            if (sink == null) {
                writers[i].write(change, image, unchanged);
            } else if (image.isPresent(columns[i])) {
                sink.read(image, columns[i]);
            } else if (unchanged != null && unchanged.isPresent(columns[i])) {
                sink.read(unchanged, columns[i]);
            } else if (kind == RowKind.DELETE && optionalInDelete[i]) {
                row.writeNull(i);
            } else {
                throw ColumnBinding.notLogged(
                        sink.binding.table(), sink.binding.column(), sink.binding.field().name());
            }
        }
    }

    private FieldWriter lacking(OutputField.Physical field, TableDefinition table, int position) {
        if (!field.type().isNullable()) {
            throw new BinlogException(
                    ("Table %s has no column `%s`, which is NOT NULL or part of the primary key in"
                                    + " the Flink table. Declare it nullable, or narrow 'table-name'.")
                            .formatted(table.id(), field.name()));
        }
        return (change, image, unchanged) -> row.writeNull(position);
    }

    private static FieldEncoder sink(
            ColumnBinding binding, TableDefinition table, OutputSettings output) {
        FieldEncoder sink = TypeRules.sinkFor(binding, output);
        ColumnType type = binding.source();
        return !table.named()
                        && type.kind().isInteger()
                        && TypeRules.isWiderThan(binding.target(), type.kind())
                        && !showsSigns(table)
                ? new SignGuard(sink)
                : sink;
    }

    /**
     * Whether the table map logs signedness. If it has the sign or character set of one column, it
     * has them for all.
     */
    private static boolean showsSigns(TableDefinition table) {
        return table.columns().stream()
                .map(Column::type)
                .anyMatch(
                        type ->
                                type.unsigned()
                                        || type.collation() != null
                                        || type.kind().isBinary());
    }
}
