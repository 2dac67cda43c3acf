package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.RowImages;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.tablemap.TableMapResolver;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Decodes rows events for {@code events --rows}, by the table map and any supplied definition.
 *
 * @param log asked only for the definitions of {@code --schema}
 */
record RowValues(Binlog log, ContentWarnings warnings) {
    /** For each row, its images as {@code old} and {@code new}. */
    List<Map<String, Object>> of(Event event, TableMapEvent map) throws IOException {
        TableId id = new TableId(map.database(), map.table());
        FilePosition place = new FilePosition(event.file(), event.position());
        TableDefinition supplied =
                TableMapResolver.isNamed(map) ? null : log.suppliedDefinition(id, place);
        RowsEvent body = (RowsEvent) event.body();
        if (supplied != null) {
            List<Column> columns = TableMapResolver.resolve(map, supplied).columns();
            return named(
                    body,
                    body.rows(map, columns.stream().map(Column::type).toList()),
                    column -> columns.get(column).name());
        } else if (!TableMapResolver.isNamed(map)) {
            warnings.printedUnnamed(id, place);
        }
        return named(
                body,
                body.rows(map),
                column ->
                        Objects.requireNonNullElse(
                                map.columns().get(column).name(), "@" + (column + 1)));
    }

    private static List<Map<String, Object>> named(
            RowsEvent event, List<RowImages> all, Function<Integer, String> names) {
        List<Map<String, Object>> rows = new ArrayList<>();
        for (RowImages images : all) {
            Map<String, Object> row = new LinkedHashMap<>();
            if (event.operation() != RowsEvent.Operation.INSERT) {
                row.put("old", named(images.before(), names));
            }
            if (event.operation() != RowsEvent.Operation.DELETE) {
                row.put("new", named(images.after(), names));
            }
            rows.add(row);
        }
        return rows;
    }

    private static Map<String, Object> named(
            Map<Integer, Object> image, Function<Integer, String> names) {
        Map<String, Object> named = new LinkedHashMap<>();
        image.forEach((column, value) -> named.put(names.apply(column), value));
        return named;
    }
}
