package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.start.DefinitionLookup;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Adapts a restored stream to table patterns that have changed since its checkpoint. */
final class NewTables {
    private NewTables() {}

    /** The split under the channel's patterns, with the tables that need a snapshot. */
    static StreamSplit adopt(StreamSplit split, Channel channel, Binlog log) throws IOException {
        TableFilter former = split.progress().schemas().filter().watching(List.of());
        TableFilter tables = channel.source().tables();
        SchemaState schemas = split.progress().schemas().withFilter(tables);
        List<Reread> toRead = new ArrayList<>(split.rereads());
        toRead.removeIf(reread -> !tables.matches(reread.table()));
        List<TableDefinition> added =
                log.presentTables(tables).stream()
                        .filter(table -> !former.matches(table.id()))
                        .toList();
        if (channel.source().snapshotNewTables()) {
            added.forEach(table -> toRead.add(snapshotOf(table.id(), channel)));
        } else if (!added.isEmpty() && channel.own().snapshot() != ChannelSettings.Snapshot.NONE) {
            throw new BinlogException(
                    "The table "
                            + added.get(0).id()
                            + " matches now, but did not when the state was stored, so its present rows were never read. Set 'scan.newly-added-table.enabled' = 'true' to read them, or go back to "
                            + former.asOptions()
                            + ".");
        }
        if (!added.isEmpty() && log.hasSamePositions()) {
            schemas =
                    schemas.fillFrom(
                            DefinitionLookup.definitionsAt(
                                    log, split.progress().offset(), tables, false));
        }
        schemas = schemas.withExisting(added.stream().map(TableDefinition::id).toList());
        return split.with(split.progress().withSchemas(schemas)).withRereads(toRead);
    }

    /** Under repair, a new table is compared like any other, with no rows kept so far. */
    private static Reread snapshotOf(TableId table, Channel channel) {
        Reread snapshot = Reread.ofNewTable(table);
        return channel.repairs()
                ? Reread.of(table, Reread.Purpose.AT_ONCE, snapshot.cause())
                : snapshot;
    }
}
