package io.github.flinkbinlog.change.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.ScriptedServer;
import io.github.flinkbinlog.client.SslMode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Which failures of a first log-in are waited out. */
class FirstLoginTest {
    private static final Credentials LOGIN = ScriptedServer.credentials("", SslMode.DISABLED);

    private final List<String> warnings = new ArrayList<>();
    private final RetryPolicy retry = new RetryPolicy(2, warnings::add);

    @Test
    void aClosedPortFailsAtOnce() throws IOException {
        ScriptedServer server = new ScriptedServer();
        server.close();
        assertThatThrownBy(
                        () -> FirstLogin.run(retry, () -> Connection.open(server.address(), LOGIN)))
                .isInstanceOf(IOException.class);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aClosedPortIsRetriedOnceTheServerHasSaidThatItIsStopping() throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            server.serve(
                    peer -> {
                        server.close();
                        peer.send(ScriptedServer.error(1053, "Server shutdown in progress"));
                    });
            assertThatThrownBy(
                            () ->
                                    FirstLogin.run(
                                            retry, () -> Connection.open(server.address(), LOGIN)))
                    .hasMessageContaining("connect.max-retries");
        }
        assertThat(warnings).hasSize(2);
    }

    @Test
    void aProxyThatHangsUpIsRetriedOnlyForAWhile() throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            FirstLogin.Work<Connection> hungUpOn =
                    () -> {
                        server.serve(peer -> {});
                        return Connection.open(server.address(), LOGIN);
                    };
            assertThatThrownBy(() -> FirstLogin.run(retry, Duration.ZERO, hungUpOn))
                    .isInstanceOf(IOException.class);
            assertThat(warnings).isEmpty();
            assertThatThrownBy(() -> FirstLogin.run(retry, Duration.ofHours(1), hungUpOn))
                    .hasMessageContaining("connect.max-retries");
            assertThat(warnings).hasSize(2);
        }
    }
}
