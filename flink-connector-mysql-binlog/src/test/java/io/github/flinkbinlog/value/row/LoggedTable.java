package io.github.flinkbinlog.value.row;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventBody;
import io.github.flinkbinlog.event.EventFramer;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Folds the row images that a binlog file holds for one table, with no layer above events. */
final class LoggedTable {
    private final String database;
    private final List<ColumnType> types;
    private final Map<String, Row> rows = new HashMap<>();
    private TableMapEvent map;
    private int partialUpdates;

    LoggedTable(Path file, String database, List<ColumnType> types) throws IOException {
        this.database = database;
        this.types = types;
        byte[] log = Files.readAllBytes(file);
        try (var framer = new EventFramer(true)) {
            framer.startFile(file.getFileName().toString());
            for (int at = 4; at < log.length; ) {
                Event event = framer.frame(log, at, new ByteCursor(log, at + 9, 4).i32());
                at += event.length();
                accept(event.body());
            }
        }
    }

    /** By the text of their keys. */
    Map<String, Row> rows() {
        return rows;
    }

    List<LoggedType> loggedTypes() {
        return map.columns().stream().map(TableMapEvent.Column::type).toList();
    }

    int partialUpdates() {
        return partialUpdates;
    }

    private void accept(EventBody body) {
        if (body instanceof TableMapEvent table && table.database().equals(database)) {
            map = table;
        } else if (body instanceof RowsEvent event
                && map != null
                && event.tableId() == map.tableId()) {
            var before = new LoggedRow(loggedTypes(), types, map.format().serverVersion());
            var after = new LoggedRow(loggedTypes(), types, map.format().serverVersion());
            for (ByteCursor images = event.images(); images.hasRemaining(); ) {
                if (event.operation() != RowsEvent.Operation.INSERT) {
                    before.next(images);
                    assertThat(calls(before))
                            .as("a before-image")
                            .isEqualTo(calls(rows.remove(key(before))));
                }
                if (event.isPartialJson()) {
                    partialUpdates++;
                    after.nextPartial(images, before);
                } else if (event.operation() != RowsEvent.Operation.DELETE) {
                    after.next(images);
                } else {
                    continue;
                }
                rows.put(key(after), after.copy());
            }
        }
    }

    String key(Row row) {
        return Calls.of(row, 0, types.get(0)).printed();
    }

    private List<String> calls(Row row) {
        return IntStream.range(0, types.size())
                .mapToObj(i -> Calls.of(row, i, types.get(i)).call())
                .toList();
    }
}
