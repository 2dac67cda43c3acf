package io.github.flinkbinlog.transport;

import static io.github.flinkbinlog.client.ScriptedServer.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.client.ScriptedServer;
import io.github.flinkbinlog.client.SslMode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The statements that newer servers than the real test servers have renamed. */
class ServerSpellingTest {
    @ParameterizedTest
    @CsvSource({
        "8.1.0, SHOW MASTER STATUS, log_replica_updates, SHOW REPLICA STATUS",
        "8.4.3, SHOW BINARY LOG STATUS, log_replica_updates, SHOW REPLICA STATUS",
        "9.6.0-commercial, SHOW BINARY LOG STATUS, log_replica_updates, SHOW REPLICA STATUS",
        "26.7.0, SHOW BINARY LOG STATUS, log_replica_updates, SHOW REPLICA STATUS",
        "12.1.2-MariaDB, SHOW MASTER STATUS, log_slave_updates, Slaves_running"
    })
    void asksInTheServersOwnWords(
            String version, String logStatus, String option, String replicaStatus)
            throws IOException {
        try (ScriptedServer scripted = new ScriptedServer()) {
            var script =
                    scripted.serve(
                            peer -> {
                                peer.send(ScriptedServer.greeting(version, false));
                                peer.receive();
                                peer.admit(version);
                                peer.receive();
                                peer.send(result("identity", "cdc@%"));
                                assertThat(peer.receiveQuery()).isEqualTo(logStatus);
                                peer.send(result("binlog.000001", "158"));
                                peer.receive();
                                peer.send(result("binlog_format", "ROW"));
                                assertThat(peer.receiveQuery()).contains(option);
                                peer.send(result(option, "OFF"));
                                assertThat(peer.receiveQuery()).contains(replicaStatus);
                                // Enough columns for MySQL's status of a replica.
                                peer.send(result("1,".repeat(12).split(",")));
                            });
            var settings =
                    new ServerSettings(
                            List.of(scripted.address()),
                            ScriptedServer.credentials("", SslMode.PREFERRED),
                            null,
                            Duration.ofSeconds(1),
                            null,
                            true);
            try (Server server = Server.connect(settings, scripted.address())) {
                assertThatThrownBy(server::requireRowLog).hasMessageContaining(option + "=ON");
            }
            script.join();
        }
    }
}
