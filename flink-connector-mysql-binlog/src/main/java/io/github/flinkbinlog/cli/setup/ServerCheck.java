package io.github.flinkbinlog.cli.setup;

import static io.github.flinkbinlog.cli.setup.Finding.Level.ERROR;
import static io.github.flinkbinlog.cli.setup.Finding.Level.NOTE;
import static io.github.flinkbinlog.cli.setup.Finding.Level.OK;
import static io.github.flinkbinlog.cli.setup.Finding.Level.WARNING;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.BinlogRetention;
import io.github.flinkbinlog.transport.DumpException;
import io.github.flinkbinlog.transport.Hosting;
import io.github.flinkbinlog.transport.InnoDbBinlog;
import io.github.flinkbinlog.transport.RoutingCheck;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.SplitRoutingException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Checks a server's connection, privileges and binlog settings. It changes nothing. */
final class ServerCheck {
    private static final Duration LONG_WEEKEND = Duration.ofDays(3);
    private static final List<String> GTID_MODES =
            List.of("OFF", "OFF_PERMISSIVE", "ON_PERMISSIVE", "ON");

    private final Server server;
    private final Hosting hosting;
    private final Consumer<Finding> report;

    ServerCheck(Server server, Hosting hosting, Consumer<Finding> report) {
        this.server = server;
        this.hosting = hosting;
        this.report = report;
    }

    /** Returns whether the binlog's status can be read. */
    boolean run(SslMode sslMode) throws IOException {
        report.accept(
                OK.on(
                        "log-in",
                        "%s at %s, version %s"
                                .formatted(
                                        server.account(),
                                        server.address(),
                                        server.connection().version())));
        report.accept(tls(sslMode));
        if (hosting.isManaged()) {
            report.accept(OK.on("service", hosting.toString()));
        }
        if (!"ON".equals(server.variable("log_bin"))) {
            report.accept(binlogIsOff());
            return false;
        } else if (InnoDbBinlog.isUsedBy(server)) {
            report.accept(
                    ERROR.on(
                                    InnoDbBinlog.variable(),
                                    "innodb, and the connector cannot read MariaDB's InnoDB binlog. This needs a restart.")
                            .configuredBy("remove " + InnoDbBinlog.variable()));
            return false;
        }
        boolean granted = grants();
        expect(
                "binlog_format",
                "ROW",
                ERROR,
                "changes are logged as statements, which hold no rows");
        expect(
                "binlog_row_image",
                "FULL",
                ERROR,
                "changed rows are logged without all their columns");
        expect(
                "binlog_row_metadata",
                "FULL",
                NOTE,
                "rows from before some kinds of ALTER cannot be read at a fresh start");
        if (granted && server.hidesReplicatedChanges()) {
            String option = server.replicaUpdatesOption();
            report.accept(
                    ERROR.on(
                                    option,
                                    "OFF on a replica or a Galera node, so the changes that it applies are not logged. This needs a restart.")
                            .configuredBy(option + "=ON"));
        }
        report.accept(retention());
        report.accept(gtids());
        return granted;
    }

    private Finding binlogIsOff() throws IOException {
        String message = "OFF, so there is no binlog to read. ";
        if (hosting.isManaged()) {
            return ERROR.on("log_bin", message + hosting.howToTurnOnBinlog());
        }
        String id = server.variable("server_id");
        return ERROR.on("log_bin", message + "This needs a restart.")
                .configuredBy(
                        "log_bin=binlog",
                        "binlog_format=ROW",
                        "server_id=" + ("0".equals(id) ? "1" : id));
    }

    private Finding tls(SslMode mode) throws IOException {
        for (TextRow row : server.connection().query("SHOW SESSION STATUS LIKE 'Ssl_version'")) {
            if (!row.text(1).isEmpty()) {
                return OK.on("TLS", row.text(1));
            }
        }
        // MySQL 8.4 refuses to start with the option `ssl`.
        boolean newWords = !server.isMariaDb() && server.connection().version().atLeast(8, 4, 0);
        String turnOn = newWords ? "tls_version=TLSv1.2,TLSv1.3" : "ssl=ON";
        return mode == SslMode.DISABLED
                ? NOTE.on("TLS", "disabled as asked, so rows cross the network in the clear")
                : WARNING.on(
                                "TLS",
                                "the server offers none, so rows cross the network in the clear. Java needs"
                                        + " TLS 1.2, which MySQL before 5.7.28 may lack.")
                        .configuredBy(turnOn, "ssl_cert=<certificate.pem>", "ssl_key=<key.pem>");
    }

    /** Tries each privilege, since roles and wildcards make SHOW GRANTS unreliable. */
    private boolean grants() throws IOException {
        FilePosition end;
        try {
            end = server.endPosition();
        } catch (BinlogException e) {
            report.accept(
                    refused("REPLICATION CLIENT", e)
                            .mendedBy(grant("REPLICATION CLIENT, REPLICATION SLAVE")));
            return false;
        }
        try {
            RoutingCheck.requireOneServer(server);
            server.probeDump(end);
            report.accept(OK.on("grants", "the binlog can be read, and ends at " + end));
        } catch (SplitRoutingException e) {
            report.accept(ERROR.on("proxy", String.valueOf(e.getMessage())));
        } catch (DumpException e) {
            report.accept(ERROR.on("binlog", String.valueOf(e.getMessage())));
        } catch (BinlogException e) {
            report.accept(refused("REPLICATION SLAVE", e).mendedBy(grant("REPLICATION SLAVE")));
        }
        return true;
    }

    private static Finding refused(String privilege, BinlogException failure) {
        if (!(failure.getCause() instanceof ServerException)) {
            throw failure;
        }
        return ERROR.on("grants", "the user lacks " + privilege);
    }

    private String grant(String privileges) {
        return "GRANT " + privileges + " ON *.* TO " + server.account();
    }

    private void expect(String variable, String wanted, Finding.Level level, String otherwise)
            throws IOException {
        String value = server.variable(variable);
        if ("FULL_NODUP".equals(value)) {
            report.accept(
                    set(
                            NOTE.on(
                                    variable,
                                    value
                                            + ", so a JSON message's new row holds only the columns that changed"),
                            variable,
                            wanted));
        } else if (wanted.equals(value)) {
            report.accept(OK.on(variable, String.valueOf(value)));
        } else if (value != null) {
            boolean needsReboot = hosting == Hosting.AURORA && variable.equals("binlog_format");
            String sessions =
                    needsReboot
                            ? ". This needs a reboot of the writer."
                            : level == ERROR
                                    ? ". Open sessions keep the old value until they reconnect."
                                    : "";
            report.accept(
                    set(
                            level.on(variable, value + ", so " + otherwise + sessions),
                            variable,
                            wanted));
        }
    }

    private Finding retention() throws IOException {
        BinlogRetention retention = BinlogRetention.of(server, hosting);
        String period =
                String.format(
                        Locale.ROOT,
                        "binlog files are kept for %.1f hours",
                        retention.period().toSeconds() / 3600.0);
        Finding finding =
                switch (retention.kind()) {
                    case FOREVER -> OK.on("retention", "binlog files do not expire");
                    case LIMITED ->
                            retention.period().compareTo(LONG_WEEKEND) >= 0
                                    ? OK.on("retention", period)
                                    : WARNING.on(
                                            "retention",
                                            period
                                                    + "; a job that is down for longer needs a new snapshot");
                    case NONE ->
                            WARNING.on(
                                    "retention",
                                    hosting
                                            + " purges binlog files as soon as it can; a job that is down or behind for minutes needs a new snapshot");
                    case UNKNOWN ->
                            WARNING.on(
                                    "retention",
                                    hosting
                                            + " purges binlog files by a setting that this user cannot see. Check it in the service.");
                };
        if (finding.level() == OK) {
            return finding;
        } else if (hosting.isAmazon()) {
            return finding.mendedBy(BinlogRetention.amazonRemedy());
        }
        boolean inSeconds = retention.isInSeconds();
        return set(finding, retention.variable(), inSeconds ? "604800" : "7");
    }

    private Finding gtids() throws IOException {
        String mode = server.variable("gtid_mode");
        if (server.isMariaDb() || "ON".equals(mode)) {
            return OK.on("GTIDs", "on, so a job can fail over to a replica");
        }
        // gtid_mode can only be changed one step at a time.
        List<String> steps = new ArrayList<>(List.of("SET GLOBAL enforce_gtid_consistency = ON"));
        GTID_MODES
                .subList(GTID_MODES.indexOf(String.valueOf(mode)) + 1, GTID_MODES.size())
                .forEach(step -> steps.add("SET GLOBAL gtid_mode = " + step));
        return NOTE.on(
                        "GTIDs",
                        "gtid_mode is "
                                + mode
                                + ", so a job cannot fail over. With replicas, take each"
                                + " step on every server, and let them catch up, before the next.")
                .mendedBy(steps)
                .configuredBy("enforce_gtid_consistency=ON", "gtid_mode=ON");
    }

    private static Finding set(Finding finding, String variable, String value) {
        String literal = Character.isDigit(value.charAt(0)) ? value : Sql.text(value);
        return finding.mendedBy("SET GLOBAL " + variable + " = " + literal)
                .configuredBy(variable + "=" + value);
    }
}
