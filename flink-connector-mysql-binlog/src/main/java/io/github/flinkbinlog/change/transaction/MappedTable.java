package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.tablemap.TableMapResolver;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.row.LoggedRow;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * One distinct table map and the decoders for its rows, which are reused for as long as the same
 * map recurs.
 */
@Internal
public final class MappedTable {
    /** The definition that the rows have, and the two flyweights that read them. */
    public record Layout(
            TableDefinition definition,
            LoggedRow before,
            LoggedRow after,
            BitSet all,
            boolean versioned) {}

    private final TableId id;
    private final byte[] bytes;
    private final TableMapEvent map;
    private final boolean captured;
    private @Nullable Layout layout;
    private @Nullable TableDefinition layoutBasis;

    MappedTable(Event event, Predicate<TableId> filter) {
        map = (TableMapEvent) event.body();
        id = new TableId(map.database(), map.table());
        captured = filter.test(id);
        ByteCursor content = content(event);
        bytes = content.bytes(content.remaining());
    }

    /**
     * The event's body without the table id, which changes whenever the server reopens the table.
     */
    private static ByteCursor content(Event event) {
        ByteCursor body = event.bodyCursor();
        body.skip(event.format().tableIdWidth());
        return body;
    }

    boolean isDescribedBy(Event event) {
        ByteCursor body = content(event);
        // The server's version decides how JSON is printed.
        return event.format().serverVersion().equals(map.format().serverVersion())
                && Arrays.equals(
                        bytes, 0, bytes.length, body.array(), body.position(), body.limit());
    }

    public TableId id() {
        return id;
    }

    public boolean isCaptured() {
        return captured;
    }

    public boolean isSequence(SchemaState schemas) {
        return schemas.isSequence(map);
    }

    public boolean isNamed() {
        return TableMapResolver.isNamed(map);
    }

    /** What the map says of the table, with no help from a definition. */
    public TableDefinition definitionAlone() {
        return TableMapResolver.resolve(map, null);
    }

    /**
     * The decoders for the given definition. They are rebuilt, and checked against the map, when
     * the definition changes.
     */
    public Layout layout(@Nullable TableDefinition known) {
        if (layout == null || layoutBasis != known) {
            String version = map.format().serverVersion();
            TableDefinition definition = TableMapResolver.resolve(map, known);
            List<LoggedType> logged =
                    map.columns().stream().map(TableMapEvent.Column::type).toList();
            List<ColumnType> types = definition.columns().stream().map(Column::type).toList();
            BitSet all = new BitSet();
            all.set(0, logged.size());
            LoggedRow before = new LoggedRow(logged, types, version);
            layout =
                    new Layout(definition, before, before.sibling(), all, definition.rowEnd() >= 0);
            layoutBasis = known;
        }
        return layout;
    }
}
