package io.github.flinkbinlog.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.EventPackets;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ProtocolProxy;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import javax.annotation.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps from real servers, held against SHOW BINLOG EVENTS. */
class DumpITCase {
    @EveryFlavor
    void byPositionGivesWhatTheServerLists(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        String db = table(test);
        FilePosition from = test.endPosition();
        test.executeIn(
                db,
                "INSERT t VALUES (1, 'a')",
                "FLUSH BINARY LOGS",
                "UPDATE t SET v = REPEAT('b', 300000)");
        try (Server server = connect(test);
                EventStream events = server.dump(from, false)) {
            FilePosition end = server.endPosition();
            List<String> expected = listed(test, from);
            expected.addAll(listed(test, new FilePosition(end.file(), 4)));
            test.executeIn(db, "DELETE FROM t");

            List<String> actual =
                    drain(events).stream().map(e -> e.file() + ":" + e.position()).toList();
            // MariaDB may add a checkpoint event at any time after a rotation.
            assertThat(actual).isEqualTo(expected.subList(0, actual.size()));
            assertThat(expected.size() - actual.size())
                    .isLessThanOrEqualTo(flavor.isMariaDb() ? 1 : 0);
            assertThat(events.next()).isNull();
        }
    }

    @EveryFlavor
    void byGtidGivesOnlyLaterTransactions(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        String db = table(test);
        try (Server server = connect(test)) {
            test.executeIn(db, "INSERT t VALUES (1, 'a')");
            GtidSet before = server.executedGtids();
            test.executeIn(db, "INSERT t VALUES (2, 'b')", "INSERT t VALUES (3, 'c')");
            GtidSet after = GtidSet.parse(test.executedGtids());

            List<Event> events = drain(server.dump(before, false));
            assertThat(events).filteredOn(e -> e.type().isRows()).hasSize(2);
            assertThat(events)
                    .filteredOn(e -> e.type() == EventType.ANNOTATE_ROWS)
                    .hasSize(flavor.isMariaDb() ? 2 : 0);
            assertThat(drain(server.dump(after, false))).noneMatch(e -> e.type().isRows());
            assertThat(drain(server.dump(test.endPosition(), false)))
                    .noneMatch(e -> e.type().isRows());
        }
    }

    /** In place of a long statement, the server gets one that fails, or one that hangs up. */
    @ParameterizedTest
    @ValueSource(strings = {"SELECT no_such_column", "KILL CONNECTION_ID()"})
    void aProxyMayRefuseLongStatements(String refusal) throws IOException {
        TestServer test = TestServer.shared(Flavor.MYSQL_80);
        String db = table(test);
        FilePosition from = test.endPosition();
        GtidSet before = GtidSet.parse(test.executedGtids());
        test.executeIn(db, "FLUSH BINARY LOGS", "INSERT t VALUES (1, 'a')");
        AtomicInteger refused = new AtomicInteger();
        try (ProtocolProxy proxy = new ProtocolProxy(test)) {
            proxy.rewriteQueries(
                    sql -> {
                        if (sql.length() < 8192) {
                            return sql;
                        }
                        refused.incrementAndGet();
                        return refusal;
                    });
            Credentials plain =
                    new Credentials(
                            TestServer.USER,
                            test.credentials().password(),
                            TlsSettings.of(SslMode.DISABLED),
                            Duration.ofSeconds(30));
            ServerSettings settings =
                    new ServerSettings(
                            List.of(proxy.address()),
                            plain,
                            null,
                            Duration.ofSeconds(1),
                            null,
                            true);
            try (Server server = Server.connect(settings, proxy.address())) {
                assertThat(rowsLengths(server.dump(from, false))).hasSize(1);
                assertThat(rowsLengths(server.dump(before, false))).hasSize(1);
            }
        }
        assertThat(refused).hasValue(2);
    }

    @EveryFlavor
    void eventsAroundThePacketLimitArriveWhole(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        String db = table(test);
        try (Server server = connect(test)) {
            FilePosition from = test.endPosition();
            test.executeIn(db, "INSERT t VALUES (0, '')");
            // With the byte before it, this event fills one packet, so an empty one follows.
            int exact = 0xffffff - 1 - rowsLengths(server.dump(from, false)).get(0);
            from = test.endPosition();
            test.executeIn(
                    db,
                    "INSERT t VALUES (1, REPEAT('x', " + exact + "))",
                    "INSERT t VALUES (2, REPEAT('y', " + (exact + 1) + "))");
            assertThat(rowsLengths(server.dump(from, false)))
                    .containsExactly(0xffffff - 1, 0xffffff);
        }
    }

    @Test
    void largeCompressedTransactionIsFollowedByItsEvents() throws IOException {
        TestServer test = TestServer.shared(Flavor.MYSQL_80);
        String db = table(test);
        FilePosition from = test.endPosition();
        test.executeIn(
                db,
                "SET binlog_transaction_compression = ON",
                "INSERT t SELECT a.id * 1000 + b.id, RANDOM_BYTES(1000) FROM information_schema.collations a, information_schema.collations b LIMIT 2000");
        try (Server server = connect(test)) {
            List<Event> events = drain(server.dump(from, false));
            assertThat(events.get(1).type()).isEqualTo(EventType.TRANSACTION_PAYLOAD);
            assertThat(events.get(1).length()).isGreaterThan(2_000_000);
            assertThat(events.subList(2, events.size())).allMatch(Event::isInner);
            assertThat(events.get(events.size() - 1).type()).isEqualTo(EventType.XID);
        }
    }

    @EveryFlavor
    void dumpsDoNotEndEachOther(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        String db = table(test);
        FilePosition from = test.endPosition();
        try (Server anonymous = connect(test);
                Server named =
                        Server.connect(
                                settings(
                                        test, new ServerIdRange(5400, 5400), Duration.ofSeconds(1)),
                                test.address());
                EventStream first = started(anonymous.dump(from, true));
                EventStream second = started(anonymous.dump(from, true));
                EventStream third = started(named.dump(from, true));
                EventStream beyondTheRange = started(named.dump(from, true))) {
            drain(named.dump(from, false));
            test.executeIn(db, "INSERT t VALUES (1, 'a')");
            for (EventStream events : List.of(first, second, third, beyondTheRange)) {
                assertThat(readUntil(events, EventType.XID).nextPosition())
                        .isEqualTo(test.endPosition().position());
            }
        }
    }

    @Test
    void anIdThatAnotherProcessTakesOnMariaDbIsLeftToIt() throws IOException {
        TestServer test = TestServer.shared(Flavor.MARIADB);
        FilePosition from = test.endPosition();
        ServerSettings settings =
                settings(test, new ServerIdRange(5411, 5412), Duration.ofMillis(100));
        try (Server server = Server.connect(settings, test.address());
                Connection stranger = Connection.open(test.address(), test.credentials());
                EventStream displaced = started(server.dump(from, true))) {
            stranger.execute(
                    "SET @master_binlog_checksum = 'CRC32', @mariadb_slave_capability = 4, @master_heartbeat_period = 100000000");
            EventPackets strangersDump = stranger.dump(from, 5411);
            assertThatThrownBy(() -> readUntil(displaced, EventType.INCIDENT))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("server-id 5411");

            try (EventStream again = started(server.dump(from, true))) {
                readUntil(again, EventType.HEARTBEAT);
                // These outlast the few packets that a dump would have got before it was ended.
                for (int packets = 0; packets < 10; packets++) {
                    assertThat(strangersDump.next()).isTrue();
                }
            }
        }
    }

    @EveryFlavor
    void heartbeatsKeepAQuietDumpAliveAndSilenceEndsIt(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        var usual = test.credentials();
        var impatient =
                new Credentials(
                        usual.username(), usual.password(), usual.tls(), Duration.ofSeconds(2));
        try (TcpProxy proxy = TcpProxy.to(test.address());
                Server server =
                        Server.connect(
                                new ServerSettings(
                                        List.of(proxy.address()),
                                        impatient,
                                        null,
                                        Duration.ofMillis(50),
                                        null,
                                        true),
                                proxy.address());
                EventStream events = server.dump(test.endPosition(), true)) {
            assertThat(readUntil(events, EventType.HEARTBEAT).isArtificial()).isTrue();
            Await.until("the next heartbeat is there", events::ready);
            proxy.stall();
            assertThatThrownBy(() -> readUntil(events, EventType.INCIDENT))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("no answer within 2000 ms");
        }
    }

    @EveryFlavor
    void interruptedDumpEndsItsServerThreadAtOnce(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        List<Long> others = test.dumpThreads();
        try (Server server =
                Server.connect(settings(test, null, Duration.ofSeconds(30)), test.address())) {
            EventStream events = started(server.dump(test.endPosition(), true));
            assertThat(others.containsAll(test.dumpThreads())).isFalse();
            long kills = kills(test);
            var reader =
                    new FutureTask<>(
                            () -> {
                                try (events) {
                                    return readUntil(events, EventType.INCIDENT);
                                }
                            });
            Thread thread = new Thread(reader);
            thread.start();
            thread.interrupt();
            assertThatThrownBy(reader::get).hasCauseInstanceOf(ClosedByInterruptException.class);
            assertThat(kills(test)).isEqualTo(kills + 1);
            Await.until("the thread is gone", () -> others.containsAll(test.dumpThreads()));
        }
    }

    @EveryFlavor
    void killedDumpIsNoCleanEnd(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        String db = table(test);
        FilePosition from = test.endPosition();
        // More than the sockets can buffer, so that the server is still sending when it is killed.
        test.executeIn(
                db,
                "INSERT t VALUES (1, REPEAT('x', 15000000))",
                "UPDATE t SET id = 2",
                "DROP TABLE t");

        try (Server server = connect(test);
                EventStream events = started(server.dump(from, false))) {
            test.execute("KILL QUERY " + Collections.max(test.dumpThreads()));
            assertThatThrownBy(() -> drain(events))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining(test.address().toString());
        }
    }

    @Test
    void anotherServerBehindTheAddressIsNeverDumped() throws IOException {
        TestServer test = TestServer.shared(Flavor.MYSQL_80);
        try (TcpProxy proxy = TcpProxy.to(test.address());
                Server server = Server.connect(test.serverSettings(), proxy.address())) {
            proxy.redirect(TestServer.shared(Flavor.MYSQL_57).address());
            assertThatThrownBy(() -> server.dump(test.endPosition(), true))
                    .isInstanceOf(IOException.class)
                    .hasMessageContainingAll(
                            "instead of ", test.queryValue("SELECT @@server_uuid"));
        }
    }

    private static String table(TestServer test) {
        String db = test.newDatabase();
        test.executeIn(db, "CREATE TABLE t (id INT PRIMARY KEY, v LONGBLOB)");
        return db;
    }

    private static long kills(TestServer test) {
        return Long.parseLong(test.query("SHOW GLOBAL STATUS LIKE 'Com_kill'").get(0).get(1));
    }

    private static List<String> listed(TestServer test, FilePosition from) {
        List<String> places = new ArrayList<>();
        test.query("SHOW BINLOG EVENTS IN '" + from.file() + "' FROM " + from.position())
                .forEach(row -> places.add(row.get(0) + ":" + row.get(1)));
        return places;
    }

    private static ServerSettings settings(
            TestServer test, @Nullable ServerIdRange serverId, Duration heartbeat) {
        return new ServerSettings(
                List.of(test.address()), test.credentials(), serverId, heartbeat, null, true);
    }

    static Server connect(TestServer test) throws IOException {
        return Server.connect(test.serverSettings(), test.address());
    }

    private static EventStream started(EventStream events) throws IOException {
        readUntil(events, EventType.FORMAT_DESCRIPTION);
        return events;
    }

    private static Event readUntil(EventStream events, EventType type) throws IOException {
        Event event = events.next();
        while (event.type() != type) {
            event = events.next();
        }
        return event;
    }

    private static List<Integer> rowsLengths(EventStream events) throws IOException {
        return drain(events).stream().filter(e -> e.type().isRows()).map(Event::length).toList();
    }

    /** Reads to the end and closes, and gives the events that are in the log. */
    static List<Event> drain(EventStream events) throws IOException {
        List<Event> all = new ArrayList<>();
        try (events) {
            for (Event event = events.next(); event != null; event = events.next()) {
                if (!event.isArtificial()) {
                    all.add(event.copy());
                }
            }
        }
        return all;
    }
}
