package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.ColumnRemarks;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * Serializes a {@link MutableSchemaState} for a checkpoint. Each distinct column and table
 * structure is written once.
 */
final class SchemaStateCodec {
    private static final int VERSION = 2;

    private SchemaStateCodec() {}

    static byte[] encode(MutableSchemaState known) {
        ByteBuilder out = new ByteBuilder().u8(VERSION);
        known.filter.writeTo(out);
        out.lenencString(known.nameCase.name());
        out.lenenc(known.databases.size());
        new TreeMap<>(known.databases)
                .forEach(
                        (name, database) -> {
                            out.lenencString(name).bool(database.complete());
                            writeCollation(out, database.collation());
                        });
        Map<Column, Integer> columns = new HashMap<>();
        Map<TableStructure, Integer> layouts = new HashMap<>();
        List<TableDefinition> tables = new ArrayList<>(new TreeMap<>(known.captured).values());
        tables.addAll(known.others.values());
        out.lenenc(tables.size());
        for (TableDefinition table : tables) {
            table.id().writeTo(out);
            if (isNew(out, layouts, table.layout())) {
                writeLayout(out, table.layout(), columns);
            }
        }
        out.lenenc(known.marks.size());
        new TreeMap<>(known.marks).forEach((id, mark) -> id.writeTo(out.lenencString(mark.name())));
        out.lenenc(known.temporaries.size());
        known.temporaries.forEach(t -> t.table().writeTo(out.lenenc(t.threadId())));
        out.lenenc(known.copies.size());
        known.copies.forEach(
                (id, history) -> {
                    id.writeTo(out);
                    history.writeTo(out);
                });
        out.lenenc(known.vacated.size());
        new TreeMap<>(known.vacated)
                .forEach(
                        (id, original) -> {
                            id.writeTo(out);
                            out.optional(
                                            original.layout(),
                                            (layout, to) -> writeLayout(to, layout, columns))
                                    .bool(original.wasEmpty())
                                    .optional(original.aside(), TableId::writeTo);
                        });
        out.list(known.emptyTables.values().stream().sorted().toList(), TableId::writeTo);
        out.optional(known.later, LaterDefinitions::writeTo);
        return out.toByteArray();
    }

    static MutableSchemaState decode(ByteCursor in) {
        int version = in.u8();
        if (version < 1 || version > VERSION) {
            throw new BinlogException(
                    "The saved table definitions have version "
                            + version
                            + ", which a newer connector wrote. Restore them with that connector.");
        }
        MutableSchemaState known =
                new MutableSchemaState(
                        TableFilter.readFrom(in, version),
                        MutableSchemaState.NameCase.valueOf(in.lenencString()));
        for (int n = in.count(); n > 0; n--) {
            String name = in.lenencString();
            boolean complete = in.bool();
            known.databases.put(name, new MutableSchemaState.Database(readCollation(in), complete));
        }
        List<Column> columns = new ArrayList<>();
        List<TableStructure> layouts = new ArrayList<>();
        for (int n = in.count(); n > 0; n--) {
            TableId id = TableId.readFrom(in);
            known.put(
                    new TableDefinition(
                            id, pooled(in, layouts, () -> readLayout(in, columns, version)), true));
        }
        for (int n = in.count(); n > 0; n--) {
            MutableSchemaState.Presence mark =
                    MutableSchemaState.Presence.valueOf(in.lenencString());
            known.marks.put(TableId.readFrom(in), mark);
        }
        for (int n = in.count(); n > 0; n--) {
            known.temporaries.add(
                    new MutableSchemaState.Temporary(in.lenenc(), TableId.readFrom(in)));
        }
        if (version >= 2) {
            readSwapsAndEmptyTables(in, known, columns);
            known.later = in.optional(LaterDefinitions::readFrom);
        }
        return known;
    }

    private static void readSwapsAndEmptyTables(
            ByteCursor in, MutableSchemaState known, List<Column> columns) {
        for (int n = in.count(); n > 0; n--) {
            known.copies.put(TableId.readFrom(in), CopyHistory.readFrom(in));
        }
        for (int n = in.count(); n > 0; n--) {
            known.vacated.put(
                    TableId.readFrom(in),
                    new MutableSchemaState.Vacated(
                            in.optional(from -> readLayout(from, columns, VERSION)),
                            in.bool(),
                            in.optional(TableId::readFrom)));
        }
        in.list(TableId::readFrom).forEach(id -> known.setEmpty(id, true));
    }

    private static void writeLayout(
            ByteBuilder out, TableStructure layout, Map<Column, Integer> columns) {
        out.lenenc(layout.columns().size());
        for (Column column : layout.columns()) {
            if (isNew(out, columns, column)) {
                column.type().writeTo(out.lenencString(column.name()));
                out.bool(column.nullable())
                        .bool(column.hidden())
                        .lenencString(column.fill().name());
                out.lenenc(column.expression().size());
                column.expression().forEach(out::lenencString);
                column.remarks().writeTo(out);
            }
        }
        out.lenenc(layout.indexes().size());
        for (Index index : layout.indexes()) {
            out.lenencString(index.name()).lenencString(index.kind().name());
            out.lenenc(index.parts().size());
            index.parts().forEach(part -> out.lenencString(part.column()).lenenc(part.prefix()));
            out.bool(index.hash());
        }
        writeCollation(out, layout.collation());
        out.lenencString(layout.engine()).lenencString(layout.comment());
    }

    private static TableStructure readLayout(ByteCursor in, List<Column> columns, int version) {
        return new TableStructure(
                in.list(from -> pooled(from, columns, () -> readColumn(from, version))),
                in.list(SchemaStateCodec::readIndex),
                readCollation(in),
                in.lenencString(),
                version >= 2 ? in.lenencString() : "");
    }

    private static Column readColumn(ByteCursor in, int version) {
        return new Column(
                in.lenencString(),
                ColumnType.readFrom(in),
                in.bool(),
                in.bool(),
                Column.Fill.valueOf(in.lenencString()),
                in.list(ByteCursor::lenencString),
                version >= 2 ? ColumnRemarks.readFrom(in) : ColumnRemarks.NONE);
    }

    private static Index readIndex(ByteCursor in) {
        return new Index(
                in.lenencString(),
                Index.Kind.valueOf(in.lenencString()),
                in.list(from -> new Index.Part(from.lenencString(), from.lenenc())),
                in.bool());
    }

    private static void writeCollation(ByteBuilder out, @Nullable Collation collation) {
        out.lenencString(collation == null ? "" : collation.name());
    }

    @Nullable
    private static Collation readCollation(ByteCursor in) {
        String name = in.lenencString();
        return name.isEmpty() ? null : Collation.byName(name);
    }

    /** Writes a value's number, and returns whether the value itself must follow. */
    private static <T> boolean isNew(ByteBuilder out, Map<T, Integer> pool, T value) {
        int size = pool.size();
        int number = pool.computeIfAbsent(value, unused -> size);
        out.lenenc(number);
        return number == size;
    }

    private static <T> T pooled(ByteCursor in, List<T> pool, Supplier<T> reader) {
        int number = (int) in.lenenc();
        if (number == pool.size()) {
            pool.add(reader.get());
        }
        return pool.get(number);
    }
}
