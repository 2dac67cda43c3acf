package io.github.flinkbinlog.client;

import static io.github.flinkbinlog.client.ScriptedServer.credentials;
import static io.github.flinkbinlog.client.ScriptedServer.greeting;
import static io.github.flinkbinlog.client.ScriptedServer.switchTo;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.event.ServerVersion;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The log-in paths that the real test servers lack. */
class LoginTest {
    private final ScriptedServer server = new ScriptedServer();

    LoginTest() throws IOException {}

    @AfterEach
    void closeServer() throws IOException {
        server.close();
    }

    @Test
    void ed25519SignatureFitsTheKeyThatMariaDbStores() throws Exception {
        // What MariaDB's manual gives for ed25519_password('secret').
        byte[] stored = Base64.getDecoder().decode("ZIgUREUg5PVgQ6LskhXmO+eZLS0nC8be6HPjYWR4YJY");
        byte[] x509 =
                new ByteBuilder()
                        .bytes(HexFormat.of().parseHex("302a300506032b6570032100"))
                        .bytes(stored)
                        .toByteArray();
        byte[] nonce = new byte[32];
        new Random(1).nextBytes(nonce);
        nonce[31] = 0;
        var script =
                server.serve(
                        peer -> {
                            peer.send(greeting("5.5.5-10.11.2-MariaDB", false));
                            peer.receive();
                            peer.send(switchTo("client_ed25519", nonce));
                            Signature check = Signature.getInstance("Ed25519");
                            check.initVerify(
                                    KeyFactory.getInstance("Ed25519")
                                            .generatePublic(new X509EncodedKeySpec(x509)));
                            check.update(nonce);
                            assertThat(check.verify(peer.receive())).isTrue();
                            peer.admit("10.11.2-MariaDB");
                        });
        try (Connection connection = open(SslMode.PREFERRED)) {
            assertThat(connection.version())
                    .isEqualTo(new ServerVersion("10.11.2-MariaDB", true, 10, 11, 2));
        }
        script.join();
    }

    @Test
    void clearPasswordGoesOverTls(@TempDir Path folder) throws Exception {
        TestCertificate certificate = TestCertificate.create(folder, "server");
        String token = "t".repeat(2000);
        var script =
                server.serve(
                        peer -> {
                            peer.send(greeting("8.4.3", true));
                            peer.startTls(certificate.serverContext());
                            peer.receive();
                            peer.send(switchTo("mysql_clear_password", new byte[0]));
                            assertThat(peer.receive()).asString(UTF_8).isEqualTo(token + "\0");
                            peer.admit("8.4.3");
                        });
        Connection.open(server.address(), credentials(token, SslMode.PREFERRED)).close();
        script.join();
    }

    @ParameterizedTest
    @CsvSource({"mysql_clear_password, only over TLS", "dialog, ALTER USER"})
    void refusesAPluginWithoutSendingThePassword(String plugin, String message) {
        var script =
                server.serve(
                        peer -> {
                            byte[] replies =
                                    ScriptedServer.frame(
                                            List.of(
                                                    greeting("8.4.3", false),
                                                    switchTo(plugin, new byte[0])),
                                            0);
                            assertThat(peer.finishWith(replies))
                                    .asString(UTF_8)
                                    .doesNotContain("secret");
                        });
        assertThatThrownBy(() -> open(SslMode.PREFERRED))
                .isInstanceOf(BinlogException.class)
                .hasMessageContainingAll(plugin, message);
        script.join();
    }

    @Test
    void anotherServiceIsNamedAsSuch() {
        var script = server.serve(peer -> peer.finishWith("SSH-2.0-OpenSSH\r\n".getBytes(UTF_8)));
        assertThatThrownBy(() -> open(SslMode.PREFERRED))
                .isInstanceOf(BinlogException.class)
                .hasMessageContaining("does not speak the MySQL protocol");
        script.join();
    }

    @Test
    void tooManyConnectionsIsWorthARetry() {
        var script =
                server.serve(peer -> peer.send(ScriptedServer.error(1040, "Too many connections")));
        assertThatThrownBy(() -> open(SslMode.PREFERRED))
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll(server.address().toString(), "Too many connections");
        script.join();
    }

    @Test
    void aSilentServerTimesOut() {
        var hurried =
                new Credentials(
                        "cdc",
                        new Password("secret"),
                        TlsSettings.of(SslMode.DISABLED),
                        Duration.ofMillis(100));
        assertThat(hurried.toString()).doesNotContain("secret");
        assertThatThrownBy(() -> Connection.open(server.address(), hurried))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("no answer within 100 ms");
    }

    private Connection open(SslMode mode) throws IOException {
        return Connection.open(server.address(), credentials("secret", mode));
    }
}
