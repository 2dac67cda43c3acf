package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.MutableSchemaState;
import io.github.flinkbinlog.schema.history.SchemaDump;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.TableTimeline;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.HostSelector;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * A log in files, with a schema dump or a server that supplies the definitions which the log's own
 * DDL does not give. They are loaded when first needed, and the files are then read once for their
 * DDL, which {@link TableTimeline} needs.
 */
@Internal
public final class DescribedFileBinlog extends FileBinlog {
    /** Where the definitions come from. */
    public interface Source {
        /**
         * @param mariaDb whether MariaDB wrote the log
         */
        SchemaState load(boolean mariaDb) throws IOException;

        static Source dump(FileOpener opener, String path, WarningListener warnings) {
            return mariaDb -> SchemaDump.read(opener, path, mariaDb, warnings);
        }

        static Source server(ServerSettings settings, Supplier<TableFilter> tables) {
            return mariaDb -> {
                try (Server server = HostSelector.first(settings)) {
                    return new ServerCatalog(server.connection()).load(tables.get());
                }
            };
        }
    }

    private record Moment(TableId table, int statements) {}

    private final Source source;
    private final Map<TableId, TableTimeline> timelines = new HashMap<>();
    private final Map<Moment, Optional<TableDefinition>> derived = new HashMap<>();
    private @Nullable SchemaState supplied;
    private @Nullable DdlHistory history;

    public DescribedFileBinlog(LogFiles files, boolean verifyChecksums, Source source) {
        super(files, verifyChecksums);
        this.source = source;
    }

    @Override
    public @Nullable TableDefinition suppliedDefinition(TableId table, FilePosition at)
            throws IOException {
        TableDefinition found = supplied().definition(table);
        if (found == null) {
            found = supplied().definition(new TableId(SchemaDump.NO_DATABASE, table.table()));
        }
        if (found == null) {
            return null;
        } else if (history == null) {
            history = DdlHistory.read(this, files().get(0));
        }
        TableDefinition definition = new TableDefinition(table, found.layout(), true);
        List<Statement> ddl = history.statements();
        TableTimeline timeline =
                timelines.computeIfAbsent(table, id -> new TableTimeline(definition, ddl));
        return derived.computeIfAbsent(
                        new Moment(table, history.countUpTo(at)),
                        moment -> Optional.ofNullable(timeline.after(moment.statements())))
                .orElse(null);
    }

    /** Adds the supplied definitions to a start, so that readers seldom need their source. */
    public ResumeState complete(ResumeState start) throws IOException {
        TableFilter tables = start.schemas().filter();
        MutableSchemaState found =
                new MutableSchemaState(tables, MutableSchemaState.NameCase.UNKNOWN);
        for (TableDefinition table : supplied().captured()) {
            TableId id = table.id();
            TableDefinition atStart =
                    tables.matches(id) && !id.database().equals(SchemaDump.NO_DATABASE)
                            ? suppliedDefinition(id, start.offset().position())
                            : null;
            if (atStart != null) {
                found.put(id, atStart.layout());
            }
        }
        return start.withSchemas(start.schemas().fillFrom(new SchemaState(found)));
    }

    private SchemaState supplied() throws IOException {
        if (supplied == null) {
            try (EventStream events = events(null, false)) {
                Event first = events.next();
                supplied = source.load(first != null && first.format().isMariaDb());
            }
        }
        return supplied;
    }
}
