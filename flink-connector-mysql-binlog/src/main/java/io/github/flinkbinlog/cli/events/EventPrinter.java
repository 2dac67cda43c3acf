package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.output.JsonLine;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** Prints the selected events, one a line, for people or as JSON. */
final class EventPrinter implements EventWriter {
    private final Output out;
    private final EventSelection selection;
    private final StatementTables tables;
    private final ContentWarnings warnings;
    private final boolean json;

    /** Null unless the rows' values are shown. */
    private final @Nullable RowValues values;

    private boolean hasPrinted;

    EventPrinter(
            Output out,
            EventSelection selection,
            StatementTables tables,
            ContentWarnings warnings,
            boolean json,
            @Nullable RowValues values) {
        this.out = out;
        this.selection = selection;
        this.tables = tables;
        this.warnings = warnings;
        this.json = json;
        this.values = values;
    }

    /** Events that only describe the files do not count, unless they were asked for. */
    boolean hasPrinted() {
        return hasPrinted;
    }

    @Override
    public void write(Event event) throws IOException {
        TableMapEvent table = tables.tableOf(event);
        boolean needsTable = values != null || selection.picksTables();
        if (table == null
                && needsTable
                && event.type().isRows()
                && ((RowsEvent) event.body()).images().hasRemaining()) {
            warnings.warn(
                    "the rows event at "
                            + event.file()
                            + ":"
                            + event.position()
                            + " has no table map before it in its file, so its table and its rows are unknown.");
        }
        if (!selection.takes(event, table)) {
            return;
        }
        hasPrinted |= !event.type().isAboutTheLog() || selection.picksTypes();
        if (table != null) {
            warnings.shown(new TableId(table.database(), table.table()));
        }
        print(
                event,
                table,
                values != null && table != null && event.type().isRows()
                        ? values.of(event, table)
                        : null);
    }

    private void print(
            Event event, @Nullable TableMapEvent table, @Nullable List<Map<String, Object>> rows)
            throws IOException {
        if (json) {
            Map<String, Object> body = BodyFields.of(event, table);
            if (rows != null) {
                body.put("rows", rows);
            }
            JsonLine.write(fields(event, body), out);
            return;
        }
        String time = Output.time(Instant.ofEpochSecond(event.timestamp()));
        String type = (event.isInner() ? "  " : "") + event.type();
        String line =
                event.file()
                        + ":"
                        + pad(String.valueOf(event.position()), 10)
                        + time
                        + "  "
                        + pad(type, 20)
                        + EventSummary.of(event, table);
        out.println(Terminal.printable(line).stripTrailing());
        for (Map<String, Object> row : rows == null ? List.<Map<String, Object>>of() : rows) {
            out.line().utf8("    ");
            JsonLine.write(row, out);
        }
    }

    private static Map<String, Object> fields(Event event, Map<String, Object> body) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("type", event.type());
        fields.put("type_code", event.typeCode());
        fields.put("file", event.file());
        fields.put("position", event.position());
        fields.put("next_position", event.nextPosition());
        fields.put("timestamp", event.timestamp());
        fields.put("server_id", event.serverId());
        fields.put("length", event.length());
        fields.put("flags", event.flags());
        if (event.isInner()) {
            fields.put("inner", true);
        }
        fields.put("body", body);
        return fields;
    }

    private static String pad(String text, int width) {
        return text + " ".repeat(Math.max(1, width - text.length()));
    }

    @Override
    public void flush() {
        out.flush();
    }

    @Override
    public void close() {
        out.close();
    }
}
