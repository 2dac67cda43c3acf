package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.TextRow;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Who runs a server, which decides how its settings are changed. A managed service allows neither
 * {@code SET GLOBAL} nor an option file.
 */
@Internal
public enum Hosting {
    SELF_MANAGED(
            "a self-managed server",
            "my.cnf",
            "Restart it with log_bin=binlog, binlog_format=ROW and a server_id in its configuration. If it is a reader, as on Aurora, use the cluster's writer endpoint."),
    RDS(
            "Amazon RDS",
            "DB parameter group",
            "On Amazon RDS, turn on automated backups, with a backup retention period of at least one day, and set binlog_format to ROW in the DB parameter group."),
    AURORA(
            "Amazon Aurora",
            "DB cluster parameter group",
            "On Amazon Aurora, use the cluster's writer endpoint, since readers have no binlog. If this is the writer, set binlog_format to ROW in the DB cluster parameter group, and reboot it."),
    AZURE(
            "Azure Database for MySQL",
            "server parameters",
            "On Azure Database for MySQL, use the primary of a Flexible Server, whose binlog is always on."),
    CLOUD_SQL(
            "Google Cloud SQL",
            "database flags",
            "On Google Cloud SQL, turn on point-in-time recovery (gcloud sql instances patch NAME --enable-bin-log), which restarts the instance.");

    private static final String VARIABLES =
            "SHOW GLOBAL VARIABLES WHERE variable_name IN ('aurora_version', 'aad_auth_only', 'basedir', 'datadir', 'version', 'version_comment')"
                    + " OR variable_name LIKE 'azure%' OR variable_name LIKE 'cloudsql%'";
    private static final String RDS_TABLE = "SHOW TABLES FROM mysql LIKE 'rds_configuration'";
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final String title;
    private final String settingsPlace;
    private final String binlogRemedy;

    Hosting(String title, String settingsPlace, String binlogRemedy) {
        this.title = title;
        this.settingsPlace = settingsPlace;
        this.binlogRemedy = binlogRemedy;
    }

    /**
     * Asks the server. The answer only chooses the wording of advice, often for an error that is
     * about to be thrown, so a server that will not say counts as self-managed.
     */
    public static Hosting of(Connection connection) {
        Duration usual = connection.timeout(TIMEOUT);
        try {
            Map<String, String> variables = new HashMap<>();
            for (TextRow row : connection.query(VARIABLES)) {
                variables.put(row.text(0), Objects.toString(row.string(1), ""));
            }
            Hosting shown = of(variables);
            return shown == SELF_MANAGED && !connection.query(RDS_TABLE).isEmpty() ? RDS : shown;
        } catch (IOException | ServerException e) {
            return SELF_MANAGED;
        } finally {
            connection.timeout(usual);
        }
    }

    /** As {@link #of(Connection)}, for a server whose own connection is busy or closed. */
    static Hosting onNewConnection(Server server) {
        try (Connection connection =
                Connection.open(server.address(), server.settings().credentials())) {
            return of(connection);
        } catch (IOException | BinlogException e) {
            return SELF_MANAGED;
        }
    }

    /** Adds how a managed service changes the variable, if the error's remedy is to change one. */
    public static BinlogException withOwnRemedy(BinlogException error, Server server) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof ServerSettingException setting) {
                Hosting hosting = onNewConnection(server);
                return hosting.isManaged()
                        ? new BinlogException(
                                error.getMessage()
                                        + " "
                                        + hosting.howToSet(setting.variable(), "FULL"),
                                error)
                        : error;
            }
        }
        return error;
    }

    static Hosting of(Map<String, String> variables) {
        String version =
                (variables.get("version") + " " + variables.get("version_comment"))
                        .toLowerCase(Locale.ROOT);
        String folders = variables.get("basedir") + " " + variables.get("datadir");
        if (variables.containsKey("aurora_version") || version.contains("mysql_aurora")) {
            return AURORA;
        } else if (folders.contains("/rdsdbbin/") || folders.contains("/rdsdbdata/")) {
            return RDS;
        } else if (version.contains("-azure")
                || variables.containsKey("aad_auth_only")
                || hasPrefix(variables, "azure")) {
            return AZURE;
        } else if (version.contains("-google")
                || version.contains("(google)")
                || hasPrefix(variables, "cloudsql")) {
            return CLOUD_SQL;
        }
        return SELF_MANAGED;
    }

    private static boolean hasPrefix(Map<String, String> variables, String prefix) {
        return variables.keySet().stream().anyMatch(name -> name.startsWith(prefix));
    }

    public boolean isManaged() {
        return this != SELF_MANAGED;
    }

    public boolean isAmazon() {
        return this == RDS || this == AURORA;
    }

    /** The name of the place where the server's permanent settings are kept, such as my.cnf. */
    public String settingsPlace() {
        return settingsPlace;
    }

    /** Advice, in whole sentences, for a server whose {@code log_bin} is OFF. */
    public String howToTurnOnBinlog() {
        return binlogRemedy;
    }

    /** A sentence on how to change a dynamic variable that each session takes when it connects. */
    public String howToSet(String variable, String value) {
        if (!isManaged()) {
            return "Set %1$s=%2$s in its configuration, run SET GLOBAL %1$s = '%2$s', and let the applications reconnect."
                    .formatted(variable, value);
        }
        boolean needsReboot = this == AURORA && variable.equals("binlog_format");
        return "On %s, set %s to %s in the %s, and %s."
                .formatted(
                        title,
                        variable,
                        value,
                        settingsPlace,
                        needsReboot ? "reboot the writer" : "let the applications reconnect");
    }

    /** A sentence on how to keep binlog files for longer. */
    public String howToKeepBinlogs() {
        return switch (this) {
            case SELF_MANAGED ->
                    "To keep logs longer, raise binlog_expire_logs_seconds (expire_logs_days on MySQL 5.7).";
            case RDS, AURORA ->
                    "To keep logs longer on "
                            + title
                            + ", run "
                            + BinlogRetention.amazonRemedy()
                            + ".";
            case AZURE ->
                    "To keep logs longer on "
                            + title
                            + ", raise the server parameter binlog_expire_logs_seconds, whose default of 0 purges them as soon as possible.";
            case CLOUD_SQL ->
                    "To keep logs longer on "
                            + title
                            + ", raise the database flag binlog_expire_logs_seconds (expire_logs_days on MySQL 5.7), and the days of retained transaction logs.";
        };
    }

    @Override
    public String toString() {
        return title;
    }
}
