package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.LoggedTables;
import io.github.flinkbinlog.cli.options.KnownNames;
import io.github.flinkbinlog.cli.options.RangeOptions;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * The tables that have rows in a log. A server's present tables come first, and its log is searched
 * only if they leave a pattern unmatched, since a table may have been dropped or be hidden.
 *
 * @param withSystemDatabases whether the tables of the server's own databases count
 */
@Internal
public record NamesInLog(
        SourceOptions source, RangeOptions range, boolean withSystemDatabases, Terminal terminal)
        implements KnownNames {
    /** Until there are this many tables, each new one is a reason to ask whether that is enough. */
    private static final int FEW_TABLES = 32;

    @Override
    public String where() {
        return source.isServer() ? "that the user sees on the server" : "with rows in the log";
    }

    @Override
    public TableNames find(Predicate<TableNames> serverSuffices, Predicate<TableNames> enough)
            throws IOException {
        try (Binlog log = source.openForEvents(terminal)) {
            if (!source.isServer()) {
                return search(log, new LogBoundary.Earliest(), null, enough);
            }
            TableNames present = new ServerCatalog(log.connection()).names();
            if (serverSuffices.test(present) || range.takesSnapshot()) {
                return present;
            }
            Set<TableId> all = new HashSet<>(present.tables());
            all.addAll(search(log, range.start(log), range.stop(log), enough).tables());
            return new TableNames(all, present.views());
        }
    }

    private TableNames search(
            Binlog log, LogBoundary start, @Nullable LogBoundary stop, Predicate<TableNames> enough)
            throws IOException {
        LoggedTables found = new LoggedTables();
        int nextCheck = 1;
        try (EventRange events = new EventRange(log, start, stop, false)) {
            while (!events.hasEnded()) {
                Event event = events.step();
                if (event != null
                        && found.add(event)
                        && found.names().tables().size() >= nextCheck) {
                    if (enough.test(visible(found))) {
                        break;
                    }
                    nextCheck += 1 + nextCheck / FEW_TABLES;
                }
            }
            return visible(found);
        } catch (BinlogException damage) {
            if (found.names().tables().isEmpty() && !range.follow()) {
                throw damage;
            }
            // The read itself reports it, after printing what comes before.
            return visible(found);
        }
    }

    private TableNames visible(LoggedTables found) {
        return found.names()
                .only(table -> withSystemDatabases || !TableFilter.isSystem(table.database()));
    }
}
