package io.github.flinkbinlog.event;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Describes the table that the following rows events name by id. It owns its bytes. Columns are
 * decoded on demand, so that a table of no interest costs no time and causes no error.
 */
public final class TableMapEvent implements EventBody {
    /**
     * A column. Servers log more or less of it by their version and {@code binlog_row_metadata}:
     * what is missing is null, or -1.
     *
     * @param typeCode the server's number for the type
     * @param metadata the type's length or precision, as mysqlbinlog prints it
     * @param labels of an ENUM or SET
     * @param geometryType 0 for any geometry, 1 for a point, and so on as in WKB
     * @param dimensions of a VECTOR
     */
    public record Column(
            int typeCode,
            int metadata,
            boolean nullable,
            @Nullable String name,
            @Nullable Boolean unsigned,
            int collationId,
            @Nullable List<String> labels,
            int geometryType,
            int dimensions,
            @Nullable Boolean visible) {
        /**
         * @hidden
         */
        @Internal
        public LoggedType type() {
            return new LoggedType(typeCode, metadata);
        }

        /**
         * The most exact type that can be derived from the table map alone.
         *
         * @hidden
         */
        @Internal
        public ColumnType columnType() {
            return type().toColumnType(
                            Boolean.TRUE.equals(unsigned),
                            Collation.isKnown(collationId) ? Collation.byId(collationId) : null,
                            labels == null ? List.of() : labels);
        }
    }

    /**
     * A part of the primary key.
     *
     * @param column counts from 0
     * @param prefixLength 0 where the key holds the whole column
     */
    public record KeyPart(int column, int prefixLength) {}

    private static final int GENERATED_INVISIBLE_KEY = 4;

    private final Event event;
    private final long tableId;
    private final int flags;
    private final String database;
    private final String table;
    private final int columnsStart;
    private @Nullable TableMapColumns decoded;

    TableMapEvent(Event event) {
        this.event = event;
        ByteCursor in = event.bodyCursor();
        tableId = in.unsigned(event.format().tableIdWidth());
        flags = in.u16();
        database = in.utf8(in.u8());
        in.skip(1);
        table = in.utf8(in.u8());
        in.skip(1);
        columnsStart = in.position();
    }

    public long tableId() {
        return tableId;
    }

    public int flags() {
        return flags;
    }

    /** Whether column 0 is a key that the server added, by sql_generate_invisible_primary_key. */
    public boolean hasGeneratedKey() {
        return (flags & GENERATED_INVISIBLE_KEY) != 0 && !format().isMariaDb();
    }

    /**
     * Describes the server that wrote the table map.
     *
     * @hidden
     */
    @Internal
    public FormatDescriptionEvent format() {
        return event.format();
    }

    /**
     * @hidden
     */
    @Internal
    public boolean isMariaDb() {
        return event.format().isMariaDb();
    }

    public String database() {
        return database;
    }

    public String table() {
        return table;
    }

    public List<Column> columns() {
        return decoded().columns();
    }

    /** Empty if the table has none, and also if column names are not logged. */
    public List<KeyPart> primaryKey() {
        return decoded().primaryKey();
    }

    private TableMapColumns decoded() {
        TableMapColumns known = decoded;
        if (known == null) {
            ByteCursor in = event.bodyCursor();
            in.skip(columnsStart - in.position());
            try {
                known = new TableMapColumns(in, format().isMariaDb());
            } catch (CorruptDataException e) {
                throw event.corrupt(e);
            }
            decoded = known;
        }
        return known;
    }
}
