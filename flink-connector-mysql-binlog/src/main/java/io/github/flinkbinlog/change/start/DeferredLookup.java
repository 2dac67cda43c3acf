package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.visibility.CommitHorizon;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.LaterDefinitions;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.tablemap.TableMapResolver;
import io.github.flinkbinlog.value.ColumnType;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * Lets a reader start in the past with no scan for DDL, where the table maps name their columns.
 *
 * <p>Such a reader knows no definitions, only the server's {@link LaterDefinitions}. It goes on
 * like that until one of these happens:
 *
 * <ul>
 *   <li>It reaches their place. Then no DDL has changed its tables, and they are its own.
 *   <li>It meets a statement on its tables, or a table map that does not tell all about its values.
 *       Then it makes the {@link DefinitionLookup} that its start has left out. No DDL on its
 *       tables lies between the two places, so the result is the same.
 * </ul>
 */
@Internal
public final class DeferredLookup implements AutoCloseable {
    /** A shorter backlog is scanned at once, so that a start that cannot work is refused early. */
    private static final long SHORT_BACKLOG_BYTES = 1 << 20;

    private static final long MAX_PEEK_BYTES = 8 << 20;

    /**
     * @param alone what the table map says by itself
     */
    private record Checked(MappedTable map, TableDefinition alone) {}

    private final Binlog log;
    private final LaterDefinitions later;

    /** Readers that meet their DDL one after another still share one scan. */
    private final @Nullable SharedStarts starts;

    /** Each table's latest map. */
    private final Map<TableId, Checked> checked = new HashMap<>();

    public DeferredLookup(Binlog log, LaterDefinitions later) {
        this.log = log;
        this.later = later;
        ServerBinlog live = log.live();
        starts = live == null ? null : new SharedStarts(live.server().settings());
    }

    /** Whether a backlog is long enough, and may name its columns. */
    static boolean isWorthwhile(ServerBinlog log, LogOffset start) throws IOException {
        return !start.ahead()
                && "FULL".equals(log.server().variable("binlog_row_metadata"))
                && FileSpan.bytes(FileSpan.between(log, start.position(), log.endPosition()))
                        >= SHORT_BACKLOG_BYTES;
    }

    /** The server's present setting says nothing of what it logged earlier. */
    static boolean firstMapIsNamed(ServerBinlog log, LogOffset start) throws IOException {
        long bytes = 0;
        try (LogCursor cursor = log.scan(start, null)) {
            for (Event event = cursor.next();
                    event != null && bytes < MAX_PEEK_BYTES;
                    event = cursor.next()) {
                if (event.body() instanceof TableMapEvent map) {
                    return TableMapResolver.isNamed(map);
                }
                bytes += event.length();
            }
        }
        return false;
    }

    /**
     * Null if the first rows would need the look-up anyway, or DDL from before the start may not be
     * visible yet.
     */
    static @Nullable SchemaState defer(ServerBinlog log, LogOffset start, TableFilter tables)
            throws IOException {
        if (!CommitHorizon.read(log.server()).coversDdlBefore(start)) {
            return null;
        }
        SchemaState present = new ServerCatalog(log.connection()).load(tables);
        if (present.captured().stream()
                .flatMap(table -> table.columns().stream())
                .anyMatch(DeferredLookup::isLeftOpenByMap)) {
            return null;
        }
        FilePosition end = log.endPosition();
        GtidSet gtids = start.byGtid() ? log.server().executedGtids() : GtidSet.empty();
        return SchemaState.deferredTo(new LaterDefinitions(present, log.identity(), end, gtids));
    }

    private static boolean isLeftOpenByMap(Column column) {
        ColumnType type = column.type();
        return column.hidden()
                || type.zerofill()
                || switch (type.kind()) {
                    case UUID, INET4, INET6 -> true;
                    case TINYINT, FLOAT, DOUBLE, YEAR -> type.length() != 0;
                    default -> false;
                };
    }

    /** Whether the later definitions hold at an offset. */
    public boolean isReachedAt(LogOffset offset) {
        if (offset.server().equals(later.log())) {
            return offset.position().compareTo(later.position()) >= 0;
        }
        return !later.gtids().isEmpty() && offset.gtids().containsAll(later.gtids());
    }

    /**
     * Returns the later definition if it gives each logged column the type that the table map gives
     * it, so that it has no say in any value. Otherwise returns null.
     */
    public @Nullable TableDefinition confirmedBy(MappedTable map) {
        TableDefinition definition = later.schemas().definition(map.id());
        Checked last = checked.get(map.id());
        if (last != null && last.map() == map) {
            return definition;
        } else if (definition == null || !map.isNamed()) {
            return null;
        }
        TableDefinition alone = map.definitionAlone();
        for (Column logged : alone.columns()) {
            Column same = definition.layout().column(logged.name());
            if (same == null
                    || !same.type().equals(logged.type())
                    || same.hidden()
                    || logged.hidden()) {
                return null;
            }
        }
        checked.put(map.id(), new Checked(map, alone));
        return definition;
    }

    /**
     * Returns the state of a reader that has {@linkplain #isReachedAt reached} the later
     * definitions.
     */
    public SchemaState adopt(SchemaState deferred) {
        return deferred.settledBy(later.schemas());
    }

    /** Returns a reader's state with the definitions at its offset in place of the later ones. */
    public SchemaState settle(SchemaState deferred, LogOffset offset) throws IOException {
        if (isReachedAt(offset)) {
            return adopt(deferred);
        }
        SchemaState state =
                deferred.settledBy(
                        starts == null
                                ? DefinitionLookup.definitionsAt(
                                        log, offset, deferred.filter(), true)
                                : starts.definitionsForReader(log, offset, deferred.filter()));
        // Where nothing better is known, later DDL is judged against the rows that were read.
        for (Checked seen : checked.values()) {
            state = state.definition(seen.map().id()) == null ? state.with(seen.alone()) : state;
        }
        return state;
    }

    @Override
    public void close() {
        if (starts != null) {
            starts.close();
        }
    }
}
