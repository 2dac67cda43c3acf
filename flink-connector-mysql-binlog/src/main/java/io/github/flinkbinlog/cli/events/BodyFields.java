package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventBody;
import io.github.flinkbinlog.event.ExecuteLoadQueryEvent;
import io.github.flinkbinlog.event.FormatDescriptionEvent;
import io.github.flinkbinlog.event.GtidEvent;
import io.github.flinkbinlog.event.MariaDbGtidEvent;
import io.github.flinkbinlog.event.OpaqueEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import javax.annotation.Nullable;

/** An event's body as named values. */
final class BodyFields {
    private BodyFields() {}

    /**
     * @param table what a rows event is about, if that is known
     */
    static Map<String, Object> of(Event event, @Nullable TableMapEvent table) {
        EventBody body = event.body();
        if (body instanceof QueryEvent query) {
            return query(query);
        } else if (body instanceof TableMapEvent map) {
            return tableMap(map);
        } else if (body instanceof RowsEvent rows) {
            return rowsHeader(rows, table);
        } else if (body instanceof FormatDescriptionEvent format) {
            return format(format);
        }
        Map<String, Object> fields = Fields.of((Record) body);
        if (body instanceof GtidEvent || body instanceof MariaDbGtidEvent) {
            return Fields.logged(fields);
        } else if (body instanceof ExecuteLoadQueryEvent load) {
            fields.remove("query");
            fields.putAll(query(load.query()));
        } else if (body instanceof OpaqueEvent) {
            fields.put("data", event.bodyBytes());
        }
        return Fields.unsigned(fields);
    }

    private static Map<String, Object> query(QueryEvent query) {
        Map<String, Object> status = new LinkedHashMap<>();
        query.statusVariables()
                .asMap()
                .forEach((name, value) -> status.put(name.name().toLowerCase(Locale.ROOT), value));
        status.replace("sql_mode", query.statusVariables().sqlModeNames());
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("database", query.database());
        fields.put("sql", query.sql());
        fields.put("thread_id", query.threadId());
        fields.put("execution_seconds", query.executionSeconds());
        fields.put("error_code", query.errorCode());
        fields.put("status_variables", Fields.unsigned(status));
        return fields;
    }

    private static Map<String, Object> tableMap(TableMapEvent map) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("table_id", map.tableId());
        fields.put("database", map.database());
        fields.put("table", map.table());
        fields.put("flags", map.flags());
        fields.put("columns", map.columns().stream().map(Fields::of).map(Fields::logged).toList());
        fields.put("primary_key", map.primaryKey().stream().map(Fields::of).toList());
        return fields;
    }

    private static Map<String, Object> rowsHeader(RowsEvent rows, @Nullable TableMapEvent table) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("table_id", rows.tableId());
        fields.put("database", table == null ? null : table.database());
        fields.put("table", table == null ? null : table.table());
        fields.put("operation", rows.operation());
        fields.put("flags", rows.flags());
        fields.put("column_count", rows.columnCount());
        fields.put("before_columns", rows.beforeColumns().stream().boxed().toList());
        fields.put("after_columns", rows.afterColumns().stream().boxed().toList());
        fields.put("partition_id", rows.partitionId());
        fields.put("source_partition_id", rows.sourcePartitionId());
        fields.put("ndb_info", rows.ndbInfo());
        return Fields.logged(fields);
    }

    private static Map<String, Object> format(FormatDescriptionEvent format) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("binlog_version", format.binlogVersion());
        fields.put("server_version", format.serverVersion());
        fields.put("created", format.created());
        fields.put("checksum", format.checksum());
        return fields;
    }
}
