package io.github.flinkbinlog.table;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.FirstLogin;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.FlinkTypes;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import javax.annotation.Nullable;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.CatalogDatabaseImpl;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.factories.Factory;
import org.apache.flink.table.factories.FactoryUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows a server's databases and tables, each table as its own changelog. */
final class BinlogCatalog extends ReadOnlyCatalog {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogCatalog.class);

    private final @Nullable String defaultDatabase;
    private final ServerSettings server;
    private final CatalogLogin login;
    private final boolean declareKeys;
    private final Function<Column, String> typeMapping;

    /**
     * @param declareKeys false if a key's values can repeat, because Flink's planner would assume
     *     that they do not
     * @param typeMapping returns a column's Flink type
     */
    BinlogCatalog(
            String name,
            @Nullable String defaultDatabase,
            ServerSettings server,
            CatalogLogin login,
            boolean declareKeys,
            Function<Column, String> typeMapping) {
        super(name);
        this.defaultDatabase = defaultDatabase;
        this.server = server;
        this.login = login;
        this.declareKeys = declareKeys;
        this.typeMapping = typeMapping;
    }

    /**
     * Throws a {@link ValidationException}, because after a {@link CatalogException} here Flink
     * prints the options, including passwords.
     */
    @Override
    public void open() {
        List<String> databases;
        try {
            databases = listDatabases();
        } catch (CatalogException e) {
            throw new ValidationException(e.getMessage(), e.getCause());
        }
        if (defaultDatabase != null && !databases.contains(defaultDatabase)) {
            throw new ValidationException(
                    "Option 'default-database' is '%s', but the user sees only %s."
                            .formatted(defaultDatabase, databases));
        }
        login.open();
    }

    @Override
    public void close() {
        login.close();
    }

    /**
     * The SQL client loads an added jar anew for each statement, and only this copy of the classes
     * knows the {@link CatalogLogin}.
     */
    @Override
    public Optional<Factory> getFactory() {
        return Optional.of(new BinlogTableFactory());
    }

    @Override
    public @Nullable String getDefaultDatabase() {
        return defaultDatabase;
    }

    @Override
    public List<String> listDatabases() {
        return ask(ServerCatalog::databases);
    }

    @Override
    public boolean databaseExists(@Nullable String database) {
        if (database == null) {
            // Flink asks this when a statement needs the current database and there is none.
            throw new ValidationException(
                    "No database of catalog %s is selected. Run USE with one of %s, or give the catalog a 'default-database'."
                            .formatted(name, listDatabases()));
        }
        return listDatabases().contains(database);
    }

    @Override
    public CatalogDatabase getDatabase(String database) throws DatabaseNotExistException {
        if (!databaseExists(database)) {
            throw new DatabaseNotExistException(name, database);
        }
        return new CatalogDatabaseImpl(Map.of(), null);
    }

    @Override
    public List<String> listTables(String database) throws DatabaseNotExistException {
        getDatabase(database);
        return ask(catalog -> catalog.tables(database));
    }

    @Override
    public boolean tableExists(ObjectPath path) {
        return ask(catalog -> find(catalog, path)).isPresent();
    }

    @Override
    public CatalogBaseTable getTable(ObjectPath path) throws TableNotExistException {
        return ask(catalog -> find(catalog, path))
                .orElseThrow(() -> new TableNotExistException(name, path));
    }

    private Optional<CatalogTable> find(ServerCatalog catalog, ObjectPath path) throws IOException {
        if (!catalog.databases().contains(path.getDatabaseName())) {
            return Optional.empty();
        }
        TableId id = new TableId(path.getDatabaseName(), path.getObjectName());
        TableDefinition table = catalog.definition(id);
        TableStatus status = catalog.status(id);
        if (table == null || status == null) {
            return Optional.empty();
        }
        Map<String, String> options = login.shownOptions();
        options.put(FactoryUtil.CONNECTOR.key(), BinlogTableFactory.IDENTIFIER);
        options.put("database-name", only(table.id().database()));
        options.put("table-name", only(table.id().table()));
        return Optional.of(
                CatalogTable.newBuilder()
                        .schema(schemaOf(table, status))
                        .comment(status.comment().isEmpty() ? null : status.comment())
                        .options(options)
                        .build());
    }

    /**
     * A pattern for exactly this name and letter case, since a server may have both Orders and
     * orders.
     */
    private static String only(String name) {
        return "(?-i)" + (name.matches("\\w+") ? name : Pattern.quote(name));
    }

    private Schema schemaOf(TableDefinition table, TableStatus status) {
        List<Column> key = table.rowKey().stream().map(table.columns()::get).toList();
        boolean keyed = declareKeys && !key.isEmpty() && key.stream().noneMatch(Column::hidden);
        Schema.Builder schema = Schema.newBuilder();
        for (Column column : table.columns()) {
            if (!column.hidden()) {
                boolean nullable =
                        FlinkTypes.isNullable(column) && !(keyed && key.contains(column));
                schema.column(
                                column.name(),
                                typeMapping.apply(column) + (nullable ? "" : " NOT NULL"))
                        .withComment(status.columnComments().get(column.name()));
            }
        }
        if (keyed) {
            schema.primaryKey(key.stream().map(Column::name).toList());
        }
        return schema.build();
    }

    private <T> T ask(CatalogQuery<T> query) {
        try {
            return FirstLogin.run(
                    new RetryPolicy(server.maxRetries(), LOG::warn),
                    () -> CatalogQuery.on(server, query));
        } catch (IOException | BinlogException e) {
            throw new CatalogException(
                    "Catalog " + name + " cannot read its server. " + e.getMessage(), e);
        }
    }
}
