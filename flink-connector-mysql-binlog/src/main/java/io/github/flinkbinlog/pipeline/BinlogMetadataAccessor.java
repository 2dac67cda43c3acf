package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.pipeline.format.PipelineSettings;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.source.MetadataAccessor;

/**
 * Lists the servers' present databases and tables. A channel is a namespace if table ids have it.
 */
record BinlogMetadataAccessor(PipelineSettings settings) implements MetadataAccessor {
    private interface Query<T> {
        List<T> run(String channel, ServerCatalog catalog) throws IOException;
    }

    @Override
    public List<String> listNamespaces() {
        if (!settings.channelInTableId()) {
            throw new UnsupportedOperationException("MySQL has no namespaces.");
        }
        return settings.source().channels().stream().map(ChannelSettings::name).toList();
    }

    @Override
    public List<String> listSchemas(@Nullable String namespace) {
        return ask(namespace, (channel, catalog) -> catalog.databases());
    }

    @Override
    public List<TableId> listTables(@Nullable String namespace, @Nullable String database) {
        return ask(
                namespace,
                (channel, catalog) -> {
                    List<TableId> ids = new ArrayList<>();
                    for (String name : database == null ? catalog.databases() : List.of(database)) {
                        catalog.tables(name)
                                .forEach(
                                        table ->
                                                ids.add(
                                                        settings.tableId(
                                                                channel,
                                                                new io.github.flinkbinlog.schema
                                                                        .TableId(name, table))));
                    }
                    return ids;
                });
    }

    @Override
    public Schema getTableSchema(TableId id) {
        Query<Schema> query =
                (channel, catalog) -> {
                    TableDefinition table =
                            catalog.definition(
                                    new io.github.flinkbinlog.schema.TableId(
                                            id.getSchemaName(), id.getTableName()));
                    return table == null
                            ? List.of()
                            : List.of(
                                    settings.types()
                                            .describe(table, catalog.foldsNames())
                                            .toSchema());
                };
        return ask(id.getNamespace(), query).stream()
                .findFirst()
                .orElseThrow(() -> new BinlogException("The user sees no table " + id + "."));
    }

    private <T> List<T> ask(@Nullable String namespace, Query<T> query) {
        List<T> answers = new ArrayList<>();
        for (ChannelSettings channel : settings.source().channels()) {
            ServerSettings server = channel.server();
            if (server == null) {
                throw new UnsupportedOperationException(
                        "Binlog files have no list of their tables.");
            } else if (namespace == null
                    || !settings.channelInTableId()
                    || namespace.equals(channel.name())) {
                try (ServerBinlog log = ServerBinlog.connect(server)) {
                    answers.addAll(query.run(channel.name(), new ServerCatalog(log.connection())));
                } catch (IOException e) {
                    throw new UncheckedIOException(e.getMessage(), e);
                }
            }
        }
        return answers.stream().distinct().toList();
    }
}
