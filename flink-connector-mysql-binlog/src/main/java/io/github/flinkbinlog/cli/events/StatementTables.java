package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Keeps the table maps of the present statement, which say what its rows events are about. */
final class StatementTables {
    /** Opens the log again. */
    interface Opener {
        Binlog open() throws IOException;
    }

    private final Map<Long, TableMapEvent> maps = new HashMap<>();

    /** Null once the maps before the start cannot matter any more. */
    private @Nullable Opener log;

    /**
     * @param log for the maps of a statement that began before the read's start, or null to do
     *     without
     */
    StatementTables(@Nullable Opener log) {
        this.log = log;
    }

    /** The table of a table map or rows event, if it is known. Every event must pass here. */
    @Nullable
    TableMapEvent tableOf(Event event) throws IOException {
        if (log != null && event.type().isRows() && !maps.containsKey(event.tableId())) {
            readMapsBefore(event, log);
        }
        TableMapEvent table = note(event);
        if (event.type().isRows() && maps.isEmpty()) {
            log = null;
        }
        return table;
    }

    private void readMapsBefore(Event rows, Opener opener) throws IOException {
        log = null;
        try (Binlog again = opener.open();
                EventStream events =
                        again.read(
                                new FilePosition(rows.file(), FilePosition.FIRST_EVENT),
                                new FilePosition(rows.file(), rows.position()))) {
            for (Event event = events.next(); event != null; event = events.next()) {
                note(event);
            }
        }
    }

    private @Nullable TableMapEvent note(Event event) {
        if (event.type() == EventType.TABLE_MAP) {
            TableMapEvent table = (TableMapEvent) event.body();
            maps.put(table.tableId(), table);
            return table;
        } else if (!event.type().isRows()) {
            return null;
        }
        TableMapEvent table = maps.get(event.tableId());
        if (((RowsEvent) event.body()).isEndOfStatement()) {
            maps.clear();
        }
        return table;
    }
}
