package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.TextRow;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * How long a server keeps its binlog files.
 *
 * @param period zero unless the kind is {@link Kind#LIMITED}
 * @param variable the server variable that sets the period; Amazon's services ignore it
 */
@Internal
public record BinlogRetention(Kind kind, Duration period, String variable) {
    private static final String SECONDS_VARIABLE = "binlog_expire_logs_seconds";
    private static final String DAYS_VARIABLE = "expire_logs_days";

    /** What the server does with a file that it has closed. */
    public enum Kind {
        FOREVER,
        LIMITED,
        /** It is purged as soon as the service itself no longer needs it. */
        NONE,
        /** The service purges by a setting that this user cannot see. */
        UNKNOWN
    }

    public static BinlogRetention of(Server server, Hosting hosting) throws IOException {
        if (hosting.isAmazon()) {
            return ofAmazon(server);
        }
        String seconds = server.variable(SECONDS_VARIABLE);
        double days =
                Double.parseDouble(Objects.requireNonNullElse(server.variable(DAYS_VARIABLE), "0"));
        boolean inSeconds = seconds != null && (days == 0 || !seconds.equals("0"));
        String variable = inSeconds ? SECONDS_VARIABLE : DAYS_VARIABLE;
        long kept =
                inSeconds
                        ? Long.parseLong(String.valueOf(seconds))
                        : Math.round(days * Duration.ofDays(1).toSeconds());
        if (kept == 0 && hosting == Hosting.AZURE) {
            return new BinlogRetention(Kind.NONE, Duration.ZERO, SECONDS_VARIABLE);
        } else if (kept == 0 || "OFF".equals(server.variable("binlog_expire_logs_auto_purge"))) {
            return new BinlogRetention(
                    hosting.isManaged() ? Kind.UNKNOWN : Kind.FOREVER, Duration.ZERO, variable);
        }
        return new BinlogRetention(Kind.LIMITED, Duration.ofSeconds(kept), variable);
    }

    private static BinlogRetention ofAmazon(Server server) throws IOException {
        List<TextRow> rows;
        try {
            rows =
                    server.connection()
                            .query(
                                    "SELECT value FROM mysql.rds_configuration WHERE name = 'binlog retention hours'");
        } catch (ServerException notGranted) {
            rows = List.of();
        }
        String hours = rows.isEmpty() ? "" : Objects.requireNonNullElse(rows.get(0).string(0), "0");
        if (!hours.matches("\\d{1,9}")) {
            return new BinlogRetention(Kind.UNKNOWN, Duration.ZERO, SECONDS_VARIABLE);
        }
        Duration period = Duration.ofHours(Long.parseLong(hours));
        return new BinlogRetention(
                period.isZero() ? Kind.NONE : Kind.LIMITED, period, SECONDS_VARIABLE);
    }

    /** The statement that sets a week on Amazon's services, which is the most that RDS allows. */
    public static String amazonRemedy() {
        return "CALL mysql.rds_set_configuration('binlog retention hours', 168)";
    }

    /** Whether {@link #variable} counts seconds rather than days. */
    public boolean isInSeconds() {
        return variable.equals(SECONDS_VARIABLE);
    }
}
