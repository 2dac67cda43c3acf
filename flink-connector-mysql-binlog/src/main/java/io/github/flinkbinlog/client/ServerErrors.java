package io.github.flinkbinlog.client;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * The errors of servers and proxies, each classed as temporary or permanent. The first rule that
 * matches decides.
 *
 * <p>An error that no rule matches is permanent, unless it comes in place of the greeting. Nothing
 * has been sent by then, so it cannot be about the account or the statement.
 */
final class ServerErrors {
    /** The request to which the error is the reply. */
    enum Stage {
        GREETING,
        LOGIN,
        /** A query, a prepared statement or a dump. */
        COMMAND
    }

    private static final List<Rule> RULES =
            List.of(
                    // MySQL and MariaDB are at a limit. All the proxies also use 1040 for their
                    // own.
                    temporary(1040), // too many connections
                    temporary(1203, 1226), // max_user_connections, or an account's hourly limit
                    temporary(1037, 1041, 1135, 4081), // out of memory or threads
                    temporary(1637), // too many transactions

                    // They are stopping, or the session was killed. MaxScale uses 1927 for a lost
                    // backend.
                    temporary(1053, 1080, 3032, 3168), // shutdown, offline_mode
                    temporary(1028, 1317, 1927, 3169), // KILL
                    temporary(1152, 1184, 4031), // connection aborted, or idle for too long
                    temporary(1042, 1154, 1156, 1158, 1159, 1160, 1161), // DNS and network

                    // A query met other work. Galera uses 1213 when replicated DDL aborts a reader.
                    temporary(1205, 1213, 1615), // lock wait, deadlock, prepare again

                    // Galera: the node is joining, or is cut off from the primary component.
                    temporary(1047),

                    // Group Replication: an election, or a member that cannot yet give the
                    // consistency asked for.
                    temporary(3781, 3782, 3783, 3796, 3797, 3798, 3799),

                    // MySQL Router, ProxySQL and MaxScale pass on their own client's errors about a
                    // backend.
                    temporary(2002, 2003, 2005, 2006, 2013, 2055),
                    permanent(2026)
                            .remedy(
                                    "The proxy's TLS failed. Check its TLS settings towards both sides."),

                    // Azure's gateway. It shares 9002 with ProxySQL.
                    permanent(9000, 9009)
                            .saying("not allowed")
                            .remedy(
                                    "Allow this machine in the server's firewall or virtual network rules."),
                    permanent(9002, 9999)
                            .saying("SSL connection is required")
                            .remedy("Set ssl.mode to required or stricter."),
                    permanent(9002, 9999)
                            .saying("connection string|user ?name|server ?name")
                            .remedy("Azure's gateway needs the username as user@servername."),
                    temporary(9013, 9999).saying("retry"),

                    // ProxySQL.
                    temporary(9001, 9002, 9004), // no backend in the hostgroup answers
                    permanent(9003, 9006)
                            .remedy(
                                    "ProxySQL needs fast_forward=1 for this user, or set hostname to the server itself."),

                    // MaxScale, which reuses the server's numbers when it has no backend for us.
                    temporary(1815).saying("session creation failed"),
                    temporary(1064).saying("^Routing query to backend failed"),
                    temporary(1290).saying("--read-only"), // we never write, so no server says this
                    permanent(1289)
                            .saying("replication protocol")
                            .remedy(
                                    "MaxScale does not pass on a dump here. Set hostname to the server itself."),

                    // RDS Proxy.
                    temporary(9501), // no backend connection became free
                    temporary(1105).at(Stage.LOGIN), // "Unknown error"

                    // The host or the account is refused until an administrator acts.
                    permanent(1129)
                            .remedy(
                                    "Unblock it with: TRUNCATE TABLE performance_schema.host_cache"),
                    permanent(1130).remedy("Create an account for this host with CREATE USER."),
                    permanent(1524)
                            .at(Stage.LOGIN)
                            .remedy(
                                    "Either there is no such user, or it needs a plugin that the server has. For MySQL 8.4 and later: ALTER USER ... IDENTIFIED WITH caching_sha2_password BY '...'."),
                    permanent(1820, 1862).remedy("Set a new password with ALTER USER."),
                    permanent(3118, 3955, 4151)
                            .at(Stage.LOGIN)
                            .remedy("Unlock it with ALTER USER ... ACCOUNT UNLOCK."),
                    permanent(4150).at(Stage.LOGIN).remedy("Unblock it with FLUSH PRIVILEGES."),
                    permanent(3159).remedy("Set ssl.mode to required or stricter."),
                    permanent(1043, 1251), // the handshake or its plugin is not understood

                    // The callers know the remedies for these.
                    permanent(
                            1044, 1045, 1142, 1143, 1227,
                            1698), // a wrong password or a missing grant
                    permanent(1236, 1381, 4052), // the binlog cannot be sent
                    permanent(1412), // the snapshot opens a new view
                    permanent(1969, 3024)); // a time limit that the query itself set

    private ServerErrors() {}

    /** Throws {@link TemporaryFailure} or {@link ServerException}. */
    static void raise(int code, String text, Stage stage) throws TemporaryFailure {
        Optional<Rule> rule = RULES.stream().filter(r -> r.matches(code, text, stage)).findFirst();
        String message = text + " (error " + code + ")";
        if (rule.map(Rule::isTemporary).orElse(stage == Stage.GREETING)) {
            throw TemporaryFailure.reported(code, message);
        }
        throw new ServerException(
                code,
                rule.map(Rule::advice).map(advice -> message + ". " + advice).orElse(message));
    }

    private static Rule temporary(Integer... codes) {
        return new Rule(Set.of(codes), true, null, null, null);
    }

    private static Rule permanent(Integer... codes) {
        return new Rule(Set.of(codes), false, null, null, null);
    }

    /** A null stage or wording matches any. */
    private record Rule(
            Set<Integer> codes,
            boolean isTemporary,
            @Nullable Stage stage,
            @Nullable Pattern wording,
            @Nullable String advice) {
        Rule at(Stage onlyStage) {
            return new Rule(codes, isTemporary, onlyStage, wording, advice);
        }

        Rule saying(String regex) {
            return new Rule(
                    codes,
                    isTemporary,
                    stage,
                    Pattern.compile(regex, Pattern.CASE_INSENSITIVE),
                    advice);
        }

        Rule remedy(String sentence) {
            return new Rule(codes, isTemporary, stage, wording, sentence);
        }

        boolean matches(int code, String text, Stage actualStage) {
            return codes.contains(code)
                    && (stage == null || stage == actualStage)
                    && (wording == null || wording.matcher(text).find());
        }
    }
}
