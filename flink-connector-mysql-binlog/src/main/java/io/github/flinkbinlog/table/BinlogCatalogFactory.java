package io.github.flinkbinlog.table;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.FlinkTypes;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.transport.ServerSettings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.factories.CatalogFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a catalog of type {@code mysql-binlog}, whose options all its tables inherit. */
@Internal
public final class BinlogCatalogFactory implements CatalogFactory {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogCatalogFactory.class);

    private static final List<String> TABLE_PATTERNS =
            List.of("database-name", "table-name", "tables", "tables.exclude");

    private static final ConfigOption<String> TYPE_MAPPING =
            ConfigOptions.key("type-mapping")
                    .stringType()
                    .defaultValue("default")
                    .withDescription(
                            "How MySQL types are declared: default, or jdbc for types that a JDBC sink accepts.");

    private static final ConfigOption<String> DEFAULT_DATABASE =
            ConfigOptions.key("default-database")
                    .stringType()
                    .noDefaultValue()
                    .withDescription("The database of the tables that are named without one.");

    @Override
    public String factoryIdentifier() {
        return BinlogTableFactory.IDENTIFIER;
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        Set<ConfigOption<?>> options = new HashSet<>(Settings.configOptions());
        options.removeIf(option -> TABLE_PATTERNS.contains(option.key()));
        options.add(DEFAULT_DATABASE);
        options.add(TYPE_MAPPING);
        return options;
    }

    @Override
    public Catalog createCatalog(Context context) {
        try {
            return catalogOf(context);
        } catch (IllegalArgumentException e) {
            return new RefusedCatalog(
                    context.getName(), new ValidationException(e.getMessage(), e.getCause()));
        }
    }

    private static Catalog catalogOf(Context context) {
        Map<String, String> options = new HashMap<>(context.getOptions());
        options.remove("type");
        options.remove("property-version");
        String defaultDatabase = options.remove(DEFAULT_DATABASE.key());
        Function<Column, String> typeMapping =
                typeMapping(
                        Objects.requireNonNullElse(
                                options.remove(TYPE_MAPPING.key()), TYPE_MAPPING.defaultValue()));
        Map<String, String> ofAnyTable = new HashMap<>(options);
        for (String key : TABLE_PATTERNS) {
            if (options.containsKey(key)) {
                throw new IllegalArgumentException(
                        "A catalog lists every table, so it takes no '"
                                + key
                                + "'. Remove it, or set 'default-database'.");
            }
        }
        ofAnyTable.put("database-name", ".*");
        ofAnyTable.put("table-name", ".*");
        Settings settings = Settings.parse(ofAnyTable, new Configuration(), LOG::warn);
        ServerSettings server = settings.source().channels().get(0).server();
        if (server == null) {
            throw new IllegalArgumentException(
                    "A catalog needs a server. Set 'hostname' in place of 'path'.");
        }
        Changelog changelog = settings.output().changelog();
        boolean declareKeys =
                changelog == Changelog.UPSERT
                        || (changelog == Changelog.ALL && settings.source().channels().size() == 1);
        return new BinlogCatalog(
                context.getName(),
                defaultDatabase,
                server,
                new CatalogLogin(options, settings),
                declareKeys,
                typeMapping);
    }

    private static Function<Column, String> typeMapping(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "default" -> FlinkTypes::of;
            case "jdbc" -> FlinkTypes::forJdbcSink;
            default ->
                    throw new IllegalArgumentException(
                            "Option '%s' cannot be '%s'. It must be 'default' or 'jdbc'."
                                    .formatted(TYPE_MAPPING.key(), name));
        };
    }
}
