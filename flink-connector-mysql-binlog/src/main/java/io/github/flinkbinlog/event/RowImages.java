package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.row.LoggedRow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * One changed row. Each image maps column numbers, from 0, to values, and lacks the columns that
 * were not logged; an insert's {@code before} and a delete's {@code after} are empty.
 *
 * <p>A value is null, a {@code Long} ({@code BigInteger} from 2^63 on), {@code Float}, {@code
 * Double}, {@code BigDecimal}, {@code byte[]}, or for text, JSON, dates and times the server's text
 * as a {@code String}, with TIMESTAMP in UTC. Only the table map is consulted. Where it lacks the
 * facts, integers are signed, ENUM and SET are numbers, and strings are UTF-8 or else bytes.
 */
public record RowImages(SortedMap<Integer, Object> before, SortedMap<Integer, Object> after) {
    static List<RowImages> read(
            RowsEvent rows, TableMapEvent table, List<ColumnType> types, String serverVersion) {
        List<LoggedType> logged = table.columns().stream().map(TableMapEvent.Column::type).toList();

        List<CellValue> cells = types.stream().map(CellValue::new).toList();
        LoggedRow before = new LoggedRow(logged, types, serverVersion);
        LoggedRow after = before.sibling();
        before.columns(rows.beforeColumns());
        after.columns(rows.afterColumns());
        List<RowImages> all = new ArrayList<>();
        ByteCursor images = rows.images();
        while (images.hasRemaining()) {
            int start = images.position();
            before.next(images);
            if (rows.isPartialJson()) {
                after.nextPartial(images, before);
            } else {
                after.next(images);
            }
            if (images.position() == start) {
                throw new CorruptDataException("it has bytes for rows of no columns");
            }
            all.add(new RowImages(values(before, cells), values(after, cells)));
        }
        return all;
    }

    private static SortedMap<Integer, Object> values(Row row, List<CellValue> cells) {
        SortedMap<Integer, Object> values = new TreeMap<>();
        for (int column = 0; column < cells.size(); column++) {
            if (row.isPresent(column)) {
                values.put(column, cells.get(column).of(row, column));
            }
        }
        return Collections.unmodifiableSortedMap(values);
    }
}
