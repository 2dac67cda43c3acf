package io.github.flinkbinlog.client;

import static io.github.flinkbinlog.client.ScriptedServer.NONCE;
import static io.github.flinkbinlog.client.ScriptedServer.column;
import static io.github.flinkbinlog.client.ScriptedServer.end;
import static io.github.flinkbinlog.client.ScriptedServer.ok;
import static io.github.flinkbinlog.client.ScriptedServer.switchTo;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import javax.annotation.Nullable;
import org.junit.jupiter.api.Test;

/** Damaged replies end in our own error or a lost connection, and never in a large allocation. */
class ServerRepliesFuzzTest {
    private static final int ITERATIONS = Integer.getInteger("fuzz.iterations", 2000);
    private static final long SEED = Long.getLong("fuzz.seed", 1);
    private static final long ALLOCATION_LIMIT = 8 << 20;
    private static final byte[] EDGES = {0, 1, 4, 0x7f, -128, -5, -4, -3, -2, -1};

    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @Test
    void damagedRepliesGiveOnlyOurOwnErrors() throws Exception {
        Random random = new Random(SEED);
        List<List<ByteBuilder>> sessions = sessions();
        int failures = 0;
        try (ScriptedServer server = new ScriptedServer()) {
            for (List<ByteBuilder> session : sessions) {
                assertThat(play(server, ScriptedServer.frame(session, 0))).isNull();
            }
            for (int i = 0; i < ITERATIONS; i++) {
                byte[] replies = mutate(sessions.get(random.nextInt(sessions.size())), random);
                long before = threads.getCurrentThreadAllocatedBytes();
                Throwable failure = play(server, replies);
                String input = "input " + i + " of seed " + SEED;
                assertThat(threads.getCurrentThreadAllocatedBytes() - before)
                        .as(input)
                        .isLessThan(ALLOCATION_LIMIT);
                if (failure != null) {
                    assertThat(failure)
                            .as(input)
                            .isInstanceOfAny(BinlogException.class, IOException.class);
                    failures++;
                }
            }
        }
        assertThat(failures).isGreaterThan(ITERATIONS / 4);
    }

    private static @Nullable Throwable play(ScriptedServer server, byte[] replies) {
        var script = server.serve(peer -> peer.finishWith(replies));
        try (Connection connection =
                Connection.open(
                        server.address(), ScriptedServer.credentials("secret", SslMode.DISABLED))) {
            for (TextRow row : connection.query("SELECT")) {
                row.text(0);
                row.longValue(1);
                row.string(0);
            }
            for (RowPackets rows = connection.select("SELECT"); rows.next(); ) {
                new ByteCursor(rows.array(), rows.offset(), rows.length()).u8();
            }
            EventPackets events = connection.dump(new FilePosition("binlog.000001", 4), 1);
            events.next();
            events.ready();
            events.stream().transferTo(OutputStream.nullOutputStream());
            events.next();
            return null;
        } catch (ServerException lastPacket) {
            return lastPacket.code() == 1236 ? null : lastPacket;
        } catch (IOException | RuntimeException e) {
            return e;
        } finally {
            script.join();
        }
    }

    private static List<List<ByteBuilder>> sessions() throws GeneralSecurityException {
        SecureRandom seeded = SecureRandom.getInstance("SHA1PRNG");
        seeded.setSeed(SEED);
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(1024, seeded);
        String key =
                Base64.getMimeEncoder()
                        .encodeToString(generator.generateKeyPair().getPublic().getEncoded());
        ByteBuilder publicKey =
                new ByteBuilder()
                        .u8(1)
                        .utf8(
                                "-----BEGIN PUBLIC KEY-----\n"
                                        + key
                                        + "\n-----END PUBLIC KEY-----\n");
        return List.of(
                session(new ByteBuilder().u8(1).u8(3)),
                session(new ByteBuilder().u8(1).u8(4), publicKey),
                session(switchTo("sha256_password", NONCE), publicKey),
                session(switchTo("mysql_native_password", NONCE)));
    }

    private static List<ByteBuilder> session(ByteBuilder... login) {
        List<ByteBuilder> packets =
                new ArrayList<>(List.of(ScriptedServer.greeting("8.4.3", true)));
        packets.addAll(List.of(login));
        packets.add(ok());
        packets.addAll(ScriptedServer.result("8.4.3"));
        packets.add(ok());
        packets.addAll(ScriptedServer.result("binlog.000001", "158"));
        packets.addAll(
                List.of(
                        new ByteBuilder().u8(0).i32(1).u16(1).u16(0).u8(0).u16(0),
                        column(),
                        end()));
        packets.addAll(List.of(new ByteBuilder().lenenc(1), column(), end(), ok(), ok(), end()));
        packets.addAll(List.of(ok(), ScriptedServer.error(1236, "bogus data in log event")));
        return packets;
    }

    /** Damages packets, which keeps their framing, or the framed bytes. */
    private static byte[] mutate(List<ByteBuilder> session, Random random) {
        List<ByteBuilder> packets = new ArrayList<>(session);
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            int at = random.nextInt(packets.size());
            switch (random.nextInt(6)) {
                case 0 -> packets.remove(at);
                case 1 -> packets.add(at, session.get(random.nextInt(session.size())));
                default ->
                        packets.set(
                                at,
                                new ByteBuilder()
                                        .bytes(damage(packets.get(at).toByteArray(), random)));
            }
        }
        byte[] framed = ScriptedServer.frame(packets, 0);
        return random.nextInt(4) == 0 ? damage(framed, random) : framed;
    }

    private static byte[] damage(byte[] bytes, Random random) {
        int at = random.nextInt(bytes.length + 1);
        if (at == bytes.length || random.nextInt(4) == 0) {
            return Arrays.copyOf(bytes, at);
        }
        byte value =
                random.nextBoolean()
                        ? EDGES[random.nextInt(EDGES.length)]
                        : (byte) random.nextInt();
        Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(3)), value);
        return bytes;
    }
}
