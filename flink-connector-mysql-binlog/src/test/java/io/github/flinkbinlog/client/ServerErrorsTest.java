package io.github.flinkbinlog.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sends the errors of servers and proxies at each point of a session. */
class ServerErrorsTest {
    private enum Moment {
        GREETING,
        LOGIN,
        QUERY,
        DUMP
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            1040 | Too many connections to MySQL Router
            1047 | WSREP has not yet prepared node for application use
            1064 | Routing query to backend failed. See the error log for further details.
            1203 | User cdc already has more than 'max_user_connections' active connections
            1213 | Deadlock found when trying to get lock
            1815 | Internal error: Session creation failed
            1927 | Connection killed by MaxScale
            2003 | Can't connect to remote MySQL server
            2013 | Lost connection to backend server
            3796 | The option group_replication_consistency cannot be used on the current member state.
            9001 | Max connect timeout reached while reaching hostgroup 10 after 10000ms
            9002 | Max connect failure while reaching hostgroup 10
            9501 | Timed-out waiting to acquire database connection
            """)
    void passesByItself(int code, String text) throws IOException {
        for (Moment moment : Moment.values()) {
            Throwable failure = failureAt(moment, code, text);
            assertThat(failure)
                    .as("at %s", moment)
                    .isInstanceOf(IOException.class)
                    .hasMessageContainingAll(text, "error " + code);
            assertThat(TemporaryFailure.within(failure)).anyMatch(TemporaryFailure::isCertain);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            GREETING | 1129 | Host is blocked | host_cache
            GREETING | 1130 | Host is not allowed to connect | CREATE USER
            LOGIN | 1045 | Access denied | Check username and password
            LOGIN | 3159 | This RDS Proxy requires TLS connections. | ssl.mode
            LOGIN | 9000 | Client with IP address is not allowed to connect | firewall
            LOGIN | 9002 | SSL connection is required. Please specify SSL options and retry. | ssl.mode
            LOGIN | 9002 | The connection string may not be right. | user@servername
            QUERY | 1064 | You have an error in your SQL syntax | syntax
            QUERY | 1105 | Unknown error | 1105
            QUERY | 1815 | Internal error: something else | 1815
            QUERY | 7777 | Never heard of | 7777
            DUMP | 1289 | Replication protocol is disabled | the server itself
            DUMP | 9003 | Command not supported | fast_forward
            """)
    void needsAnAdministrator(Moment moment, int code, String text, String remedy)
            throws IOException {
        assertThat(failureAt(moment, code, text))
                .isInstanceOf(ServerException.class)
                .hasMessageContainingAll(text, remedy);
    }

    @Test
    void anUnknownErrorInPlaceOfTheGreetingMayPass() throws IOException {
        assertThat(TemporaryFailure.within(failureAt(Moment.GREETING, 7777, "Busy"))).hasSize(1);
    }

    private static Throwable failureAt(Moment moment, int code, String text) throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            var script =
                    server.serve(
                            peer -> {
                                if (moment != Moment.GREETING) {
                                    peer.send(ScriptedServer.greeting("8.4.3", false));
                                    peer.receive();
                                }
                                if (moment == Moment.QUERY || moment == Moment.DUMP) {
                                    peer.admit("8.4.3");
                                    peer.receive();
                                }
                                peer.send(ScriptedServer.error(code, text));
                            });
            Throwable failure =
                    catchThrowable(
                            () -> {
                                try (Connection connection =
                                        Connection.open(
                                                server.address(),
                                                ScriptedServer.credentials("", SslMode.DISABLED))) {
                                    if (moment == Moment.DUMP) {
                                        connection
                                                .dump(new FilePosition("binlog.000001", 4), 1)
                                                .next();
                                    } else {
                                        connection.query("SELECT 1");
                                    }
                                }
                            });
            script.join();
            return failure;
        }
    }
}
