package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.schema.TableId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** Finds the table of a rows event, and parses a table map only when its bytes are new. */
@Internal
public final class TableMapCache {
    private static final int MAX_ENTRIES = 50_000;

    private final Predicate<TableId> filter;
    private final Consumer<TableId> listener;
    private final Map<Long, MappedTable> byNumber = leastRecentlyUsed();
    private final Map<TableId, MappedTable> byName = leastRecentlyUsed();

    /** The table that was registered last, which the next events are usually about. */
    private @Nullable MappedTable latest;

    private long latestNumber;

    public TableMapCache(Predicate<TableId> filter) {
        this(filter, table -> {});
    }

    /**
     * @param listener is told the table of every map that is registered
     */
    public TableMapCache(Predicate<TableId> filter, Consumer<TableId> listener) {
        this.filter = filter;
        this.listener = listener;
    }

    private static <K> Map<K, MappedTable> leastRecentlyUsed() {
        return new LinkedHashMap<>(16, 0.75f, true) {
            @Override
            protected boolean removeEldestEntry(Map.Entry<K, MappedTable> eldest) {
                return size() > MAX_ENTRIES;
            }
        };
    }

    public MappedTable register(Event map) {
        long number = map.tableId();
        MappedTable table = find(number);
        if (table == null || !table.isDescribedBy(map)) {
            MappedTable parsed = new MappedTable(map, filter);
            table = byName.get(parsed.id());
            if (table == null || !table.isDescribedBy(map)) {
                table = parsed;
                byName.put(parsed.id(), parsed);
            }
            byNumber.put(number, table);
        }
        latest = table;
        latestNumber = number;
        listener.accept(table.id());
        return table;
    }

    private @Nullable MappedTable find(long number) {
        return latest != null && number == latestNumber ? latest : byNumber.get(number);
    }

    /** Null for the empty event with which old servers ended some statements. */
    public @Nullable MappedTable tableOf(Event rows) {
        MappedTable table = find(rows.tableId());
        if (table == null && ((RowsEvent) rows.body()).images().hasRemaining()) {
            throw new BinlogException(
                    "The rows event at "
                            + rows.file()
                            + ":"
                            + rows.position()
                            + " has no table map before it: the log is damaged, or its beginning is missing.");
        }
        return table;
    }
}
