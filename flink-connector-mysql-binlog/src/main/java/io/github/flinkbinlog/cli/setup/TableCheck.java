package io.github.flinkbinlog.cli.setup;

import static io.github.flinkbinlog.cli.setup.Finding.Level.ERROR;
import static io.github.flinkbinlog.cli.setup.Finding.Level.NOTE;
import static io.github.flinkbinlog.cli.setup.Finding.Level.OK;
import static io.github.flinkbinlog.cli.setup.Finding.Level.WARNING;

import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.FlinkTypes;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.VirtualColumn;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.value.ColumnType;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** Checks the tables that a job would capture. It changes nothing. */
final class TableCheck {
    private final Server server;
    private final ServerCatalog catalog;
    private final TableFilter filter;
    private final Consumer<Finding> report;

    TableCheck(Server server, TableFilter filter, Consumer<Finding> report) {
        this.server = server;
        this.catalog = new ServerCatalog(server.connection());
        this.filter = filter;
        this.report = report;
    }

    void run(boolean logIsReadable) throws IOException {
        List<TableDefinition> tables = catalog.load(filter).captured();
        if (tables.isEmpty()) {
            String databases = filter.databases();
            report.accept(
                    ERROR.on(
                                    "tables",
                                    "the user sees none that match "
                                            + filter
                                            + ". If there are some, it lacks SELECT.")
                            .mendedBy(
                                    grantSelect(
                                            databases.matches("\\w+")
                                                    ? Sql.identifier(databases) + ".*"
                                                    : "*.*")));
            return;
        }
        report.accept(OK.on("tables", tables.size() + " matching"));
        String hiddenTables = new SelectGrants(server.connection()).hiddenTablesWarning(filter);
        if (hiddenTables != null) {
            report.accept(NOTE.on("grants", hiddenTables));
        }
        for (String database : tables.stream().map(t -> t.id().database()).distinct().toList()) {
            if (logIsReadable && !server.logsDatabase(database)) {
                report.accept(
                        ERROR.on(
                                        database,
                                        "the server leaves this database out of its binlog. This needs a restart.")
                                .configuredBy("remove binlog_do_db", "remove binlog_ignore_db"));
            }
        }
        String unloggedDdl = logIsReadable ? server.unloggedDdlWarning() : null;
        if (unloggedDdl != null) {
            report.accept(
                    WARNING.on("binlog filters", unloggedDdl)
                            .configuredBy("remove binlog_do_db", "remove binlog_ignore_db"));
        }
        String rowMetadata = server.variable("binlog_row_metadata");
        for (TableDefinition table : tables) {
            if (isReadable(table.id())) {
                key(table);
                engine(table.id());
                table.columns().forEach(column -> column(table.id(), column, rowMetadata));
            }
        }
        for (VirtualColumn virtual : catalog.virtualColumns(tables)) {
            String subject = virtual.table().id() + "." + virtual.column().name();
            for (String warning : virtual.warnings(server.connection().version())) {
                report.accept(WARNING.on(subject, warning));
            }
        }
        List<CascadingForeignKey> cascades = catalog.cascades(filter);
        if (!cascades.isEmpty()) {
            report.accept(ForeignKeyFinding.of(cascades));
        }
    }

    private boolean isReadable(TableId id) throws IOException {
        try {
            server.connection().query("SELECT * FROM " + id.quoted() + " LIMIT 0");
            return true;
        } catch (ServerException e) {
            report.accept(
                    SelectGrants.isDenial(e)
                            ? ERROR.on(
                                            id.toString(),
                                            "the user lacks SELECT on some or all of its columns")
                                    .mendedBy(grantSelect(id.quoted()))
                            : ERROR.on(id.toString(), String.valueOf(e.getMessage())));
            return false;
        }
    }

    private String grantSelect(String scope) {
        return "GRANT SELECT ON " + scope + " TO " + server.account();
    }

    private void key(TableDefinition table) {
        if (!table.rowKey().isEmpty()) {
            return;
        }
        String name = "row_id";
        while (table.indexOf(name) >= 0) {
            name += "_";
        }
        String clause =
                table.columns().stream()
                        .filter(column -> column.fill() == Column.Fill.AUTO_INCREMENT)
                        .map(column -> "PRIMARY KEY (" + Sql.identifier(column.name()) + ")")
                        .findFirst()
                        .orElse(name + " BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY");
        report.accept(
                WARNING.on(
                                table.id().toString(),
                                "no primary or unique NOT NULL key, so its snapshot cannot be"
                                        + " split or resumed, and needs a moment when nobody writes to it")
                        .mendedBy("ALTER TABLE " + table.id().quoted() + " ADD " + clause));
    }

    private void engine(TableId id) throws IOException {
        TableStatus status = catalog.status(id);
        if (status != null && !status.transactional()) {
            report.accept(
                    WARNING.on(
                                    id.toString(),
                                    status.engine()
                                            + " has no consistent read view, so its snapshot needs"
                                            + " a moment when nobody writes to it")
                            .mendedBy("ALTER TABLE " + id.quoted() + " ENGINE = InnoDB"));
        }
    }

    /**
     * @param rowMetadata null if the server has no {@code binlog_row_metadata}
     */
    private void column(TableId id, Column column, @Nullable String rowMetadata) {
        ColumnType type = column.type();
        String subject = id + "." + column.name();
        if (type.labels().contains(ColumnType.UNKNOWN_LABEL) && !"FULL".equals(rowMetadata)) {
            Finding finding =
                    WARNING.on(
                            subject,
                            "the server prints a label with a question mark, which may stand for"
                                    + " another character; a job stops at the first change that uses that label");
            report.accept(
                    rowMetadata != null
                            ? finding.mendedBy("SET GLOBAL binlog_row_metadata = 'FULL'")
                                    .configuredBy("binlog_row_metadata=FULL")
                            : finding);
        } else if (type.kind() == ColumnType.Kind.DECIMAL
                && FlinkTypes.of(column).equals("STRING")) {
            report.accept(
                    NOTE.on(
                            subject,
                            type + " is wider than Flink's DECIMAL, so declare it as STRING"));
        }
    }
}
