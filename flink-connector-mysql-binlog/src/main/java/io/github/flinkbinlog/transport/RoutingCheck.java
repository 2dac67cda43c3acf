package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.RowPackets;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import java.io.IOException;
import java.util.List;

/**
 * Checks that all commands on a connection reach the same server. A proxy that splits reads from
 * writes picks a server for each statement, so a snapshot could come from one server and the binlog
 * that it is matched with from another.
 */
@Internal
public final class RoutingCheck {
    private static final int TOO_MANY_PREPARED_STATEMENTS = 1461;

    private RoutingCheck() {}

    /**
     * Asks for the server's identity in each form of query that proxies are known to route
     * differently.
     */
    public static void requireOneServer(Server server) throws IOException {
        Connection connection = server.connection();
        String question = "SELECT " + server.instanceExpression();
        requireAnswer(server, question, "a repeated SELECT");
        requireAnswer(server, question + " FOR UPDATE", "a locking SELECT");
        for (String begin : List.of("START TRANSACTION", "START TRANSACTION READ ONLY")) {
            connection.execute(begin);
            requireAnswer(server, question, "a SELECT after " + begin);
            connection.execute("COMMIT AND NO CHAIN NO RELEASE");
        }
        if (!server.serverId().equals(server.variable("server_id"))) {
            throw refusal(server, "a SHOW statement");
        }
        if (routesPreparedStatementsElsewhere(server)) {
            throw refusal(server, "a prepared statement");
        }
    }

    private static boolean routesPreparedStatementsElsewhere(Server server) throws IOException {
        String rowIfSame =
                "SELECT 1 FROM DUAL WHERE CAST(%s AS BINARY) = CAST(%s AS BINARY)"
                        .formatted(server.instanceExpression(), Sql.text(server.instance()));
        try {
            RowPackets rows = server.connection().select(rowIfSame);
            boolean same = false;
            while (rows.next()) {
                same = true;
            }
            return !same;
        } catch (ServerException e) {
            if (e.code() == TOO_MANY_PREPARED_STATEMENTS) {
                // The snapshot then reads with plain SELECTs, which have been checked.
                return false;
            }
            throw e;
        }
    }

    /**
     * Checks that a table is read from the connection's own server, as a proxy may also route by
     * the table's name, or replace a server in mid-session.
     *
     * @param table the quoted name
     */
    public static void requireOwnServerReads(Server server, String table) throws IOException {
        String question =
                "SELECT %s, (SELECT 1 FROM %s WHERE FALSE)"
                        .formatted(server.instanceExpression(), table);
        if (!answers(server, question)) {
            // Retry, since reconnecting fixes a replaced server. If a routing rule is the cause,
            // the retries run out.
            throw new IOException(refusal(server, "the read of " + table).getMessage());
        }
    }

    /**
     * A dump starts with an artificial rotate event, which has the id of the server that sends it.
     */
    static void requireOwnDump(Server server, Event first) {
        if (first.type() == EventType.ROTATE
                && first.isArtificial()
                && first.serverId() != 0
                && !Long.toString(first.serverId()).equals(server.serverId())) {
            throw refusal(server, "the binlog dump");
        }
    }

    /**
     * Checks, while a dump is open, that the server that answers queries is sending one. Only this
     * tells apart the nodes of a cluster that share a server id.
     */
    static void requireDumpThread(Server server) throws IOException {
        String dumps =
                "SELECT 1 FROM information_schema.processlist WHERE command LIKE 'Binlog Dump%'";
        if (server.connection().query(dumps).isEmpty()) {
            throw refusal(server, "the binlog dump");
        }
    }

    private static void requireAnswer(Server server, String question, String form)
            throws IOException {
        if (!answers(server, question)) {
            throw refusal(server, form);
        }
    }

    private static boolean answers(Server server, String question) throws IOException {
        return server.connection().query(question).stream()
                .anyMatch(row -> server.instance().equals(row.string(0)));
    }

    private static SplitRoutingException refusal(Server server, String request) {
        return new SplitRoutingException(
                Message.of(
                        "The address ",
                        server.address(),
                        " is a proxy that splits one connection among several servers: ",
                        server.instance(),
                        " answered a SELECT, but another server answered ",
                        request,
                        ". Rows would be lost or repeated. Point ",
                        Term.HOSTS,
                        " at the servers themselves, or at a port that keeps a connection on one server:"
                                + " MaxScale's readconnroute, a ProxySQL user with fast_forward=1, or MySQL"
                                + " Router's read-write port."));
    }
}
