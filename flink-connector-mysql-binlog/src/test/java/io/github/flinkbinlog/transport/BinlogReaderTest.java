package io.github.flinkbinlog.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.XidEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.LogBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The API for plain Java. */
@Timeout(60)
class BinlogReaderTest {
    @TempDir Path folder;
    private Path file;

    @BeforeEach
    void writeLog() throws IOException {
        LogBuilder log = LogBuilder.mysql().previousGtids(LogBuilder.SOURCE + ":1-4");
        IntStream.rangeClosed(5, 3000).forEach(number -> log.insert("t", number));
        file = log.writeTo(folder.resolve("b.000001"));
    }

    @Test
    void eventsOwnTheirBytes() throws IOException {
        List<Event> kept = new ArrayList<>();
        try (BinlogReader reader = BinlogReader.from(file.toUri().toString()).open()) {
            reader.forEach(kept::add);
        }
        ByteBuilder joined = new ByteBuilder().i32(0x6e6962fe);
        kept.forEach(event -> joined.bytes(event.rawBytes()));
        assertThat(Arrays.equals(joined.toByteArray(), Files.readAllBytes(file))).isTrue();
        assertThat(BinlogReader.from(folder.toString()).files())
                .containsExactly(new LogFile("b.000001", Files.size(file)));
    }

    @Test
    void handlersFilterAndConsumeInOrder() throws IOException {
        List<Object> seen = new ArrayList<>();
        GtidSet done = GtidSet.parse(LogBuilder.SOURCE + ":1-6:8-3000");
        try (BinlogReader reader = BinlogReader.from(file.toString()).startAfter(done).open()) {
            reader.read(
                    EventHandler.only(EventType.XID, EventType.TABLE_MAP),
                    EventHandler.consume(XidEvent.class, (event, xid) -> seen.add(xid.xid())),
                    new Recorder(seen));
        }
        assertThat(seen).containsExactly(EventType.TABLE_MAP, 7L, "end");
    }

    @Test
    void anErrorGoesToTheHandlersOrIsThrown() throws IOException {
        BinlogReader.Builder tooEarly =
                BinlogReader.from(file.toString())
                        .startAfter(GtidSet.parse(LogBuilder.SOURCE + ":1-2"));
        List<Object> seen = new ArrayList<>();
        try (BinlogReader handled = tooEarly.open();
                BinlogReader unhandled = tooEarly.open()) {
            handled.read(new Recorder(seen));
            assertThatThrownBy(() -> unhandled.read(event -> true))
                    .hasMessageContaining(LogBuilder.SOURCE + ":3-4");
        }
        assertThat(seen).containsExactly(EventType.FORMAT_DESCRIPTION, "error");
    }

    @Test
    void closingEndsAReaderThatWaits() throws Exception {
        FilePosition end = new FilePosition("b.000001", Files.size(file));
        BinlogReader reader = BinlogReader.from(file.toString()).startAt(end).follow(true).open();
        AtomicBoolean endedCleanly = new AtomicBoolean();
        Thread thread =
                new Thread(
                        () ->
                                endedCleanly.set(
                                        !reader.iterator().hasNext() && !Thread.interrupted()));
        thread.start();
        Await.until("the reader waits", () -> thread.getState() == Thread.State.TIMED_WAITING);
        reader.close();
        thread.join();
        assertThat(endedCleanly).isTrue();
    }

    @Test
    void aFollowedLogIsNotReadyWhenAllThatIsLeftIsSkipped() throws IOException {
        var files = new LogFiles(FileOpener.local(), file.toString());
        GtidSet done = GtidSet.parse(LogBuilder.SOURCE + ":1-6:8-3000");
        List<EventType> seen = new ArrayList<>();
        try (EventStream events = files.readAfter(done, true, true)) {
            while (events.ready()) {
                seen.add(Objects.requireNonNull(events.next()).type());
            }
        }
        assertThat(seen).containsOnlyOnce(EventType.GTID).endsWith(EventType.XID);
    }

    @Test
    void aServersUriTakesAnyPasswordAndNeverShowsIt() {
        ServerUri uri =
                ServerUri.parse(
                        "mysql://me%40shop:p@ss/w+rd%25?@[::1]:3307,db2/?ssl.mode=VERIFY_CA&ssl.ca=/etc/ca.pem");
        assertThat(uri.username()).isEqualTo("me@shop");
        assertThat(uri.password()).isEqualTo(new Password("p@ss/w+rd%?"));
        assertThat(uri.hosts())
                .containsExactly(new HostAddress("::1", 3307), new HostAddress("db2", 3306));
        assertThat(uri.tls())
                .isEqualTo(
                        new TlsSettings(SslMode.VERIFY_CA, "/etc/ca.pem", null, null, null, null));
        for (String wrong :
                List.of(
                        "mysql://u:hush@h/db",
                        "mysql://u:hush%@h",
                        "mysql://u@h?password=hush",
                        "mysql://u:hush")) {
            assertThatThrownBy(() -> ServerUri.parse(wrong))
                    .isInstanceOf(BinlogException.class)
                    .hasMessageNotContaining("hush")
                    .hasNoCause();
        }
    }

    /** Notes every call. */
    private record Recorder(List<Object> seen) implements EventHandler {
        @Override
        public boolean onEvent(Event event) {
            return seen.add(event.type());
        }

        @Override
        public void onEnd() {
            seen.add("end");
        }

        @Override
        public boolean onError(Exception error) {
            return seen.add("error");
        }
    }
}
