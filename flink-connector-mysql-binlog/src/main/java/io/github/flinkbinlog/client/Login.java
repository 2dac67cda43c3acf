package io.github.flinkbinlog.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.client.AuthPlugin.Challenge;
import io.github.flinkbinlog.event.ServerVersion;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLException;

/** The exchange that opens a connection: the greeting, TLS, and authentication. */
final class Login {
    private static final int CAPABILITIES =
            Greeting.LONG_PASSWORD
                    | Greeting.PROTOCOL_41
                    | Greeting.TRANSACTIONS
                    | Greeting.SECURE_CONNECTION
                    | Greeting.PLUGIN_AUTH
                    | Greeting.CONNECT_ATTRIBUTES
                    | Greeting.LONG_AUTH_DATA;
    private static final int MAX_PACKET = 1 << 30;
    private static final int UTF8MB4 = 45;
    private static final int MORE_DATA = 0x01;
    private static final int SWITCH_PLUGIN = 0xfe;
    private static final int MAX_STEPS = 8;
    private static final Set<Integer> ACCESS_DENIED = Set.of(1045, 1698);
    private static final Set<Integer> PASSWORD_EXPIRED = Set.of(1820, 1862);

    private final PacketChannel packets;
    private final HostAddress address;
    private final Credentials credentials;
    private final Password password;
    private boolean overTls;

    Login(PacketChannel packets, HostAddress address, Credentials credentials) throws IOException {
        this.packets = packets;
        this.address = address;
        this.credentials = credentials;
        this.password = credentials.password().read();
    }

    void run() throws IOException {
        try {
            Greeting greeting = Greeting.read(packets);
            overTls = chooseTls(greeting);
            if (overTls) {
                packets.reply(responseHeader(greeting));
                startTls(greeting.version());
            }
            authenticate(greeting);
        } catch (ServerException e) {
            boolean wrongPassword =
                    ACCESS_DENIED.contains(e.code()) || PASSWORD_EXPIRED.contains(e.code());
            if (wrongPassword && credentials.password().rotates()) {
                throw TemporaryFailure.possible(
                        e.getMessage()
                                + ". Check the username, and that "
                                + credentials.password()
                                + " holds a current password or token.",
                        explain(e));
            }
            throw explain(e);
        } catch (EOFException | SocketException e) {
            // A TCP load balancer with no backend hangs up, but so may a service on a wrong port.
            throw TemporaryFailure.possible(e.getMessage() + " before the log-in was complete", e);
        } catch (SSLException e) {
            // Under TLS 1.3 the server's verdict on our certificate comes after the handshake.
            throw tlsFailure(e, "Check the client certificate against the server's ssl_ca.");
        } catch (GeneralSecurityException e) {
            throw new BinlogException(
                    "Cannot log in to "
                            + address
                            + ", as the password cannot be encrypted for it: "
                            + e.getMessage()
                            + ". Turn TLS on in the server, and set ssl.mode to required.",
                    e);
        } catch (CorruptDataException e) {
            throw new BinlogException(
                    address
                            + " does not speak the MySQL protocol: "
                            + e.getMessage()
                            + ". Check hostname and port; 33060 is the X protocol's.",
                    e);
        }
    }

    private boolean chooseTls(Greeting greeting) {
        TlsSettings tls = credentials.tls();
        if (tls.mode() == SslMode.DISABLED) {
            return false;
        }
        boolean optional = tls.mode() == SslMode.PREFERRED && !tls.verifiesCertificate();
        if (!greeting.offers(Greeting.SSL) && !optional) {
            throw new BinlogException(
                    address
                            + " does not offer TLS, but ssl.mode is "
                            + tls.mode()
                            + (tls.caFile() == null ? "" : " with a CA file")
                            + ". Set ssl_cert and ssl_key on the server, or ssl.mode to disabled.");
        }
        return greeting.offers(Greeting.SSL);
    }

    private void startTls(String version) throws IOException, GeneralSecurityException {
        // Community builds of these versions have yaSSL, which stops at TLS 1.1.
        boolean oldTls =
                ServerVersion.parse(version)
                        .filter(v -> v.isMariaDb() ? !v.atLeast(10, 4, 6) : !v.atLeast(5, 7, 28))
                        .isPresent();
        try {
            packets.startTls(TlsEngines.create(credentials.tls(), address));
        } catch (IOException e) {
            if (e.getCause() instanceof CertificateException) {
                throw tlsFailure(
                        e,
                        "Set the CA file to the authority that signed the server's certificate."
                                + " With ssl.mode verify-identity, hostname must be a name in that certificate.");
            }
            String remedy =
                    (oldTls
                                    ? "Version "
                                            + version
                                            + " may offer only TLS 1.1 and older,"
                                            + " which Java refuses. Upgrade the server"
                                    : "Check the server's tls_version and ssl_cipher")
                            + ", or set ssl.mode to disabled.";
            if (e instanceof SSLException) {
                throw tlsFailure(e, remedy);
            }
            throw new IOException("in the TLS handshake, " + e.getMessage() + ". " + remedy, e);
        }
    }

    private BinlogException tlsFailure(IOException cause, String remedy) {
        return new BinlogException(
                "The TLS handshake with "
                        + address
                        + " failed: "
                        + cause.getMessage()
                        + ". "
                        + remedy,
                cause);
    }

    private ByteBuilder responseHeader(Greeting greeting) {
        int agreed = CAPABILITIES & greeting.capabilities() | (overTls ? Greeting.SSL : 0);
        return new ByteBuilder().i32(agreed).i32(MAX_PACKET).u8(UTF8MB4).bytes(new byte[23]);
    }

    private void authenticate(Greeting greeting) throws IOException, GeneralSecurityException {
        // The greeting's plugin is only the server's default. It switches to the account's own.
        AuthPlugin plugin =
                greeting.plugin().equals(AuthPlugin.CACHING_SHA2_PASSWORD.toString())
                        ? AuthPlugin.CACHING_SHA2_PASSWORD
                        : AuthPlugin.MYSQL_NATIVE_PASSWORD;
        Challenge challenge = challenge(greeting.nonce());
        packets.reply(response(greeting, plugin, plugin.firstAnswer(challenge)));
        for (int step = 0; step < MAX_STEPS; step++) {
            packets.next();
            Replies.check(packets, ServerErrors.Stage.LOGIN);
            ByteCursor in = packets.payload();
            byte[] answer;
            switch (in.u8()) {
                case Replies.OK -> {
                    return;
                }
                case SWITCH_PLUGIN -> {
                    plugin = plugin(in.hasRemaining() ? in.nulTerminated() : "mysql_old_password");
                    challenge = challenge(in.bytes(in.remaining()));
                    answer = plugin.firstAnswer(challenge);
                }
                case MORE_DATA -> answer = plugin.nextAnswer(challenge, in);
                default -> throw Replies.unexpected(packets);
            }
            if (answer != null) {
                packets.reply(new ByteBuilder().bytes(answer));
            }
        }
        throw new CorruptDataException("the log-in does not end");
    }

    private ByteBuilder response(Greeting greeting, AuthPlugin plugin, byte[] answer) {
        if (credentials.username().indexOf('\0') >= 0) {
            throw new BinlogException("The username holds a zero character.");
        }
        ByteBuilder response = responseHeader(greeting).utf8(credentials.username()).u8(0);
        response.lenencBytes(answer);
        if (greeting.offers(Greeting.PLUGIN_AUTH)) {
            response.utf8(plugin.toString()).u8(0);
        }
        if (greeting.offers(Greeting.CONNECT_ATTRIBUTES)) {
            var attributes =
                    new ByteBuilder().lenencString("program_name").lenencString("mysql-binlog");
            response.lenencBytes(attributes.toByteArray());
        }
        return response;
    }

    private Challenge challenge(byte[] nonce) {
        return new Challenge(password.value().getBytes(UTF_8), nonce, overTls);
    }

    private AuthPlugin plugin(String name) {
        Optional<AuthPlugin> plugin = AuthPlugin.named(name);
        if (plugin.isEmpty()) {
            throw new BinlogException(
                    address
                            + " asks for the log-in plugin "
                            + name
                            + ", which is not supported."
                            + " Use ALTER USER to give the account one of "
                            + Arrays.toString(AuthPlugin.values())
                            + ".");
        }
        return plugin.get();
    }

    private ServerException explain(ServerException refusal) {
        String message = "Cannot log in to " + address + ": " + refusal.getMessage();
        if (ACCESS_DENIED.contains(refusal.code())) {
            message +=
                    ". Check username and password, and that the account allows this host."
                            + (overTls
                                    ? " An account with REQUIRE X509 needs a client certificate."
                                    : " An account with REQUIRE SSL needs TLS: see ssl.mode.");
        }
        return new ServerException(refusal.code(), message);
    }
}
