package io.github.flinkbinlog.table;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.List;
import org.apache.flink.table.plan.stats.TableStats;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The servers' estimate of a snapshot's row count, by which the planner chooses joins. */
final class RowEstimate {
    private static final Logger LOG = LoggerFactory.getLogger(RowEstimate.class);

    /** Each table costs a query, and planning should not wait long for a hint. */
    private static final int MAX_TABLES = 200;

    private RowEstimate() {}

    static TableStats of(SourceSettings settings) {
        long rows = 0;
        for (ChannelSettings channel : settings.channels()) {
            ServerSettings server = channel.server();
            if (server == null || channel.snapshot() == ChannelSettings.Snapshot.NONE) {
                return TableStats.UNKNOWN;
            }
            try {
                long ofChannel =
                        CatalogQuery.on(server, catalog -> count(catalog, settings.tables()));
                if (ofChannel < 0) {
                    return TableStats.UNKNOWN;
                }
                rows += ofChannel;
            } catch (IOException | BinlogException e) {
                LOG.warn(
                        "Planning with no row count for {}: {}", settings.tables(), e.getMessage());
                return TableStats.UNKNOWN;
            }
        }
        // A stale zero would have the planner broadcast a table of any size.
        return rows == 0 ? TableStats.UNKNOWN : new TableStats(rows);
    }

    private static long count(ServerCatalog catalog, TableFilter filter) throws IOException {
        List<TableDefinition> tables = catalog.load(filter).captured();
        if (tables.size() > MAX_TABLES) {
            return -1;
        }
        long rows = 0;
        for (TableDefinition table : tables) {
            TableStatus status = catalog.status(table.id());
            rows += status == null ? 0 : status.rowEstimate();
        }
        return rows;
    }
}
