package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/** Collects the names of the tables that have rows in a log, without decoding the rows. */
@Internal
public final class LoggedTables {
    private final Set<TableId> tables = new HashSet<>();
    private final TableMapCache maps = new TableMapCache(table -> false, tables::add);

    /** The names in all of a log. */
    public static TableNames in(Binlog log) throws IOException {
        LoggedTables found = new LoggedTables();
        try (EventStream events = log.events(null, false)) {
            for (Event event = events.next(); event != null; event = events.next()) {
                found.add(event);
            }
        }
        return found.names();
    }

    /** Returns whether the event names a table for the first time. */
    public boolean add(Event event) {
        int before = tables.size();
        if (event.type() == EventType.TABLE_MAP) {
            maps.register(event);
        }
        return tables.size() > before;
    }

    public TableNames names() {
        return new TableNames(Collections.unmodifiableSet(tables), Set.of());
    }
}
