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
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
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

    /** The columns on which the fields depend. */
    private final int[] needed;

    /** Those of them for which a field's former value cannot stand in. */
    private final BitSet neverKept = new BitSet();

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

        boolean hasRowJson =
                fields.stream()
                        .anyMatch(
                                field ->
                                        field instanceof OutputField.Metadata metadata
                                                && metadata.column() == MetadataColumn.ROW_JSON);
        needed =
                hasRowJson
                        ? IntStream.range(0, table.columns().size())
                                .filter(i -> !table.columns().get(i).hidden())
                                .toArray()
                        : IntStream.range(0, sinks.length)
                                .filter(i -> sinks[i] != null)
                                .map(i -> columns[i])
                                .toArray();
        for (int column : needed) {
            // Not every server logs a generated column whose inputs have changed.
            neverKept.set(
                    column,
                    hasRowJson || table.columns().get(column).fill() == Column.Fill.EXPRESSION);
        }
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

    /** Whether the images have every column that {@link #write} needs. */
    boolean isComplete(Row image, @Nullable Row unchanged) {
        for (int column : needed) {
            if (!image.isPresent(column) && (unchanged == null || !unchanged.isPresent(column))) {
                return false;
            }
        }
        return true;
    }

    /** Whether each field that an update's images cannot fill is known to be as it was. */
    boolean canPatch(Row after, Row before) {
        for (int column : needed) {
            if (!after.isPresent(column)
                    && !before.isPresent(column)
                    && (neverKept.get(column) || after.isUnresolvedDiff(column))) {
                return false;
            }
        }
        return true;
    }

    /**
     * Leaves in the writer the fields that an update's images can fill, and NULL in the others.
     *
     * @param filled gets 1 for each of the former, and 0 for each of the latter
     */
    void writePatch(Change change, Row after, Row before, byte[] filled) {
        row.begin(RowKind.UPDATE_AFTER);
        for (int i = 0; i < sinks.length; i++) {
            filled[i] = 1;
            if (sinks[i] == null) {
                writers[i].write(change, after, before);
            } else if (after.isPresent(columns[i]) || before.isPresent(columns[i])) {
                sinks[i].read(after.isPresent(columns[i]) ? after : before, columns[i]);
            } else {
                filled[i] = 0;
                row.writeNull(i);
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
