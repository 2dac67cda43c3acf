package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.event.AppendBlockEvent;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventBody;
import io.github.flinkbinlog.event.ExecuteLoadQueryEvent;
import io.github.flinkbinlog.event.FormatDescriptionEvent;
import io.github.flinkbinlog.event.GtidEvent;
import io.github.flinkbinlog.event.MariaDbGtidEvent;
import io.github.flinkbinlog.event.OpaqueEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.RowsQueryEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.event.ViewChangeEvent;
import java.util.HexFormat;
import java.util.Objects;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/** What a person wants to see of an event's body, in a few words. */
final class EventSummary {
    private EventSummary() {}

    static String of(Event event, @Nullable TableMapEvent table) {
        EventBody body = event.body();
        if (body instanceof QueryEvent query) {
            return statement(query);
        } else if (body instanceof ExecuteLoadQueryEvent load) {
            return statement(load.query());
        } else if (body instanceof RowsQueryEvent query) {
            return query.sql();
        } else if (body instanceof TableMapEvent map) {
            return name(map) + " table_id=" + map.tableId() + " columns=" + map.columns().size();
        } else if (body instanceof RowsEvent rows) {
            return (table == null ? "" : name(table) + " ")
                    + "table_id="
                    + rows.tableId()
                    + " bytes="
                    + event.length();
        } else if (body instanceof GtidEvent gtid) {
            return Objects.toString(gtid.gtid(), "");
        } else if (body instanceof MariaDbGtidEvent gtid) {
            return gtid.gtid().toString();
        } else if (body instanceof FormatDescriptionEvent format) {
            return format.serverVersion()
                    + " server_id="
                    + event.serverId()
                    + " checksum="
                    + format.checksum();
        } else if (body instanceof AppendBlockEvent block) {
            return "file_id=" + block.fileId() + " bytes=" + block.data().length;
        } else if (body instanceof ViewChangeEvent view) {
            return "view_id=" + view.viewId();
        } else if (body instanceof OpaqueEvent) {
            return "type_code=" + event.typeCode() + " bytes=" + event.length();
        }
        return BodyFields.of(event, table).entrySet().stream()
                .map(field -> field.getKey() + "=" + text(field.getValue()))
                .collect(Collectors.joining(" "));
    }

    private static String statement(QueryEvent query) {
        boolean plain = query.database().isEmpty() || query.isBegin() || query.isCommit();
        return (plain ? "" : "use `" + query.database().replace("`", "``") + "`; ") + query.sql();
    }

    private static String name(TableMapEvent table) {
        return table.database() + "." + table.table();
    }

    private static String text(@Nullable Object value) {
        return value instanceof byte[] bytes
                ? "0x" + HexFormat.of().formatHex(bytes)
                : String.valueOf(value);
    }
}
