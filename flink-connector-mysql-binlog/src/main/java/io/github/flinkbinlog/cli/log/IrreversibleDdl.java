package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.DdlHistory;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.TableTimeline;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/** Finds the DDL that keeps a server's present definition of a table from being carried back. */
final class IrreversibleDdl {
    /** A statement, with the start and the end of its transaction. */
    record Found(Statement statement, FilePosition start, FilePosition end) {}

    /** Read for the first table, whose place is the earliest. */
    private @Nullable DdlHistory history;

    /** The last such statement after a place, or null if there is none. */
    @Nullable
    Found find(Binlog server, TableId table, FilePosition place) throws IOException {
        if (history == null) {
            history = DdlHistory.read(server, place.file());
        }
        SchemaState state =
                new ServerCatalog(server.connection())
                        .load(
                                new TableFilter(
                                        Pattern.quote(table.database()),
                                        Pattern.quote(table.table())));
        List<Statement> ddl = history.statements();
        for (int i = ddl.size() - 1; i >= history.countUpTo(place); i--) {
            if (TableTimeline.changes(ddl.get(i), table)
                    && state.rewind(ddl.subList(i, ddl.size())).definition(table) == null) {
                return new Found(ddl.get(i), history.start(i), history.end(i));
            }
        }
        return null;
    }
}
