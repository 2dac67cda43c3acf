package io.github.flinkbinlog.transport;

import static io.github.flinkbinlog.client.ScriptedServer.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.client.ScriptedServer;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** A dump's own connection, when the dump does not start. */
class DumpSessionTest {
    private static final byte COM_QUIT = 1;

    @Test
    void aRefusalBeforeTheRequestClosesTheConnection() throws Exception {
        try (ScriptedServer scripted = new ScriptedServer()) {
            var settings =
                    new ServerSettings(
                            List.of(scripted.address()),
                            ScriptedServer.credentials("", SslMode.PREFERRED),
                            null,
                            Duration.ofSeconds(1),
                            null,
                            true);
            scripted.serve(DumpSessionTest::logIn);
            try (Server server = Server.connect(settings, scripted.address())) {
                var dump = scripted.serve(DumpSessionTest::refuseToListFiles);
                FilePosition past4GiB = new FilePosition("binlog.000001", 5L << 30);
                assertThatThrownBy(() -> server.dump(past4GiB, false))
                        .hasMessageContaining("REPLICATION CLIENT");
                dump.get(30, TimeUnit.SECONDS);
            }
        }
    }

    private static void logIn(ScriptedServer.Peer peer) throws IOException {
        peer.send(ScriptedServer.greeting("8.4.3", false));
        peer.receive();
        peer.admit("8.4.3");
        peer.receive();
        peer.send(result("identity", "cdc@%"));
    }

    private static void refuseToListFiles(ScriptedServer.Peer peer) throws IOException {
        logIn(peer);
        peer.receive();
        // The log ends just after the start, so no padded statement comes first.
        peer.send(result("binlog.000001", Long.toString((5L << 30) + 158)));
        peer.receive();
        peer.send(ScriptedServer.ok());
        assertThat(peer.receiveQuery()).isEqualTo("SHOW BINARY LOGS");
        peer.send(ScriptedServer.error(1227, "Access denied"));
        assertThat(peer.receive()).containsExactly(COM_QUIT);
    }
}
