package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.source.config.ChannelSettings;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * Guards the tables whose names several channels have. The pipeline knows one schema for a name, so
 * such tables must be alike, and one channel's DDL cannot speak for the others.
 */
final class OtherChannels {
    private static final String REMEDY =
            " Set 'table-id.include-channel' to true, and merge the tables with a route from \\.*.database.table.";

    private final PipelineSettings settings;
    private final List<ChannelSettings> others;

    OtherChannels(PipelineSettings settings, String channel) {
        this.settings = settings;
        others =
                settings.source().channels().stream()
                        .filter(
                                other ->
                                        !settings.channelInTableId()
                                                && !other.name().equals(channel))
                        .toList();
    }

    void requireAlike(AnnouncedTables own) throws IOException {
        for (ChannelSettings other : others) {
            try (ServerBinlog log = connect(other)) {
                for (TableDefinition theirs : log.presentTables(settings.source().tables())) {
                    requireAlike(own.get(theirs.id()), other, theirs, own.isLowerCase());
                }
            }
        }
    }

    void requireAlike(TableId id, AnnouncedTable own, boolean lowerCase) throws IOException {
        for (ChannelSettings other : others) {
            TableDefinition theirs = definition(other, id);
            if (theirs != null) {
                requireAlike(own, other, theirs, lowerCase);
            }
        }
    }

    private void requireAlike(
            @Nullable AnnouncedTable own,
            ChannelSettings other,
            TableDefinition theirs,
            boolean lowerCase) {
        if (own != null
                && !shape(own).equals(shape(settings.types().describe(theirs, lowerCase)))) {
            throw new BinlogException(
                    "The table "
                            + theirs.id()
                            + " has other columns or another key on the channel "
                            + other.name()
                            + "."
                            + REMEDY);
        }
    }

    private static List<Object> shape(AnnouncedTable table) {
        return List.of(
                table.key(),
                table.columns().stream()
                        .map(column -> List.of(column.name(), column.type()))
                        .toList());
    }

    /** Throws if an event about this table would also apply to another channel's rows. */
    void requireUnshared(TableId id) throws IOException {
        for (ChannelSettings other : others) {
            if (definition(other, id) != null) {
                throw new BinlogException(
                        "DDL has changed "
                                + id
                                + ", which the channel "
                                + other.name()
                                + " has too, and a schema event would apply to both. Start again without state."
                                + REMEDY);
            }
        }
    }

    private static @Nullable TableDefinition definition(ChannelSettings other, TableId id)
            throws IOException {
        try (ServerBinlog log = connect(other)) {
            return new ServerCatalog(log.connection()).definition(id);
        }
    }

    private static ServerBinlog connect(ChannelSettings channel) throws IOException {
        return ServerBinlog.connect(Objects.requireNonNull(channel.server()));
    }
}
