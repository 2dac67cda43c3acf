package io.github.flinkbinlog.json;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Writes a row as a JSON object, in column order. Not thread-safe. */
@Internal
public final class RowJson {
    private final MessageFormat format;
    private final Map<TableId, TableJson> tables = new HashMap<>();
    private final JsonCell.Target target = new JsonCell.Target();
    private @Nullable TableJson latest;

    public RowJson() {
        this(MessageFormat.MESSAGE);
    }

    RowJson(MessageFormat format) {
        this.format = format;
    }

    /** Appends the object. Hidden columns, and those that the row lacks, are left out. */
    public void write(TableDefinition table, Row row, ByteBuilder out) {
        int start = out.length();
        try {
            of(table).writeRow(row, out);
        } catch (BinlogException e) {
            out.truncate(start);
            throw e;
        }
    }

    TableJson of(TableDefinition table) {
        if (latest == null || latest.table() != table) {
            latest = lookUp(table);
        }
        return latest;
    }

    private TableJson lookUp(TableDefinition table) {
        TableJson known = tables.get(table.id());
        if (known == null || known.table() != table) {
            known = new TableJson(table, format, target);
            tables.put(table.id(), known);
        }
        return known;
    }
}
