package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads back the statements and table maps that a server logged for one database. */
final class LoggedDdl {
    private LoggedDdl() {}

    static List<Event> since(TestServer server, FilePosition start) throws IOException {
        List<Event> events = new ArrayList<>();
        try (Server source = Server.connect(server.serverSettings(), server.address());
                EventStream stream = source.dump(start, false)) {
            for (Event event = stream.next(); event != null; event = stream.next()) {
                if (event.body() instanceof QueryEvent || event.body() instanceof TableMapEvent) {
                    events.add(event.copy());
                }
            }
        }
        return events;
    }

    static List<Statement> statements(List<Event> events) {
        return events.stream()
                .filter(e -> e.body() instanceof QueryEvent)
                .map(Statement::of)
                .toList();
    }

    static List<TableMapEvent> maps(List<Event> events) {
        return events.stream()
                .map(Event::body)
                .filter(TableMapEvent.class::isInstance)
                .map(TableMapEvent.class::cast)
                .toList();
    }
}
