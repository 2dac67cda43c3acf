package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.format.RepairFormat;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Stops a repairing job whose tables have lost a column that it reads. A comparison would otherwise
 * fill the column with NULL, as it rightly does for a shard that lacks what other shards have.
 */
final class DeclaredColumns {
    /** How long a migration may take to bring back a column that it has dropped. */
    private static final Duration PATIENCE = Duration.ofSeconds(6);

    private static final long POLL_MILLIS = 250;

    private final Channel channel;
    private final RepairFormat format;

    DeclaredColumns(Channel channel, RepairFormat format) {
        this.channel = channel;
        this.format = format;
    }

    void require(Binlog log, SchemaState schemas) throws IOException {
        require(
                log,
                schemas.captured().stream()
                        .filter(table -> channel.source().tables().matches(table.id()))
                        .toList());
    }

    /**
     * @param known the definitions at the stream's offset; the server is asked only if they lack a
     *     column
     */
    void require(Binlog log, List<TableDefinition> known) throws IOException {
        if (format.columnMissingFrom(known).isEmpty()) {
            return;
        }
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (String column = missingOnServers(log);
                column != null;
                column = missingOnServers(log)) {
            if (System.nanoTime() - deadline > 0) {
                throw new BinlogException(
                        ("The declared column `%s` was dropped or renamed: no table that matches %s has it now, so no repair can fill it."
                                        + " Add the column again, or remove it from the Flink table and start again without state.")
                                .formatted(column, channel.source().tables()));
            }
            Interrupts.sleep(POLL_MILLIS);
        }
    }

    private @Nullable String missingOnServers(Binlog log) throws IOException {
        List<TableDefinition> present =
                new ArrayList<>(log.presentTables(channel.source().tables()));
        if (present.isEmpty() || format.columnMissingFrom(present).isEmpty()) {
            return null;
        }
        present.addAll(channel.tablesOfOtherChannels());
        return format.columnMissingFrom(present).orElse(null);
    }
}
