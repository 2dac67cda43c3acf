package io.github.flinkbinlog.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.XidEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.LogBuilder;
import io.github.flinkbinlog.transport.FileEventStream.Extent;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import javax.annotation.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Reading files: archives, starts, growth, and each kind of file that must be refused. */
@Timeout(60)
class FileEventStreamTest {
    @TempDir Path folder;

    private EventStream open(@Nullable FilePosition from, Extent extent) throws IOException {
        return new FileEventStream(
                new LogFiles(FileOpener.local(), folder.toString()), from, extent, true);
    }

    private List<String> commits(@Nullable FilePosition from, Extent extent) throws IOException {
        try (EventStream events = open(from, extent)) {
            return readyCommits(events);
        }
    }

    private static List<String> readyCommits(EventStream events) throws IOException {
        List<String> commits = new ArrayList<>();
        for (Event event; events.ready() && (event = events.next()) != null; ) {
            if (event.body() instanceof XidEvent xid) {
                commits.add(event.file() + "=" + xid.xid());
            }
        }
        return commits;
    }

    private static byte[] gzip(byte[] bytes, int from, int to) throws IOException {
        ByteBuilder packed = new ByteBuilder();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes, from, to - from);
        }
        return packed.toByteArray();
    }

    private void append(String file, byte[] bytes, int from, int to) throws IOException {
        Files.write(
                folder.resolve(file),
                Arrays.copyOfRange(bytes, from, to),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    @Test
    void readsArchivesFromAnyEvent() throws IOException {
        LogBuilder first = LogBuilder.mysql().insert("t", 1);
        FilePosition second = new FilePosition("b.000001", first.position());
        byte[] bytes = first.insert("t", 2).rotate("b.000002").toBytes();
        Files.write(folder.resolve("b.000001.gz"), gzip(bytes, 0, 200));
        Files.write(
                folder.resolve("b.000001.gz"),
                gzip(bytes, 200, bytes.length),
                StandardOpenOption.APPEND);
        Files.write(
                folder.resolve("b.000002.zst"),
                LogBuilder.zstd(LogBuilder.mysql().insert("t", 3).toBytes()));

        assertThat(commits(null, Extent.PRESENT_FILES))
                .containsExactly("b.000001=1", "b.000001=2", "b.000002=3");
        assertThat(commits(second, Extent.PRESENT_FILES))
                .containsExactly("b.000001=2", "b.000002=3");
        assertThat(commits(second, Extent.ONE_FILE)).containsExactly("b.000001=2");
        assertThat(commits(new FilePosition("b.000001", bytes.length), Extent.PRESENT_FILES))
                .containsExactly("b.000002=3");
        assertThat(commits(new FilePosition("b.000002", 0), Extent.PRESENT_FILES))
                .containsExactly("b.000002=3");
    }

    @Test
    void aStartInARelayLogHasTheSourcesFormat() throws IOException {
        LogBuilder relay =
                LogBuilder.mysql().rotate("source.000005").format("5.5.62", -1, 0).xid(1);
        FilePosition start = new FilePosition("relay.000001", relay.position());
        relay.xid(2).writeTo(folder.resolve("relay.000001"));
        assertThat(commits(start, Extent.PRESENT_FILES)).containsExactly("relay.000001=2");
    }

    @Test
    void aStartMustBeAnEvents() throws IOException {
        LogBuilder.mysql().xid(1).writeTo(folder.resolve("b.000001"));
        assertThatThrownBy(() -> open(new FilePosition("b.000001", 130), Extent.ONE_FILE))
                .hasMessageContainingAll("no event starts", "126 and 157");
        assertThatThrownBy(() -> open(new FilePosition("b.000001", 158), Extent.ONE_FILE))
                .hasMessageContaining("the file ends at 157");
    }

    @Test
    void followsAFileThatGrowsByteByByteAndItsSuccessor() throws IOException {
        Files.createFile(folder.resolve("b.000001"));
        List<String> commits = new ArrayList<>();
        LogFiles oneFile = new LogFiles(FileOpener.local(), folder + "/b.000001");
        try (EventStream events = new FileEventStream(oneFile, null, Extent.FOLLOW, true)) {
            for (int number = 1; number <= 2; number++) {
                byte[] bytes =
                        LogBuilder.mysql().xid(number).rotate("b.00000" + (number + 1)).toBytes();
                for (int i = 0; i < bytes.length; i++) {
                    append("b.00000" + number, bytes, i, i + 1);
                    commits.addAll(readyCommits(events));
                    assertThat(commits).hasSize(i + 1 < 157 ? number - 1 : number);
                }
            }
            Thread.currentThread().interrupt();
            assertThatThrownBy(events::next).isInstanceOf(InterruptedIOException.class);
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(commits).containsExactly("b.000001=1", "b.000002=2");
    }

    @Test
    void waitsForAFileThatIsCopiedInAfterItsSuccessor() throws IOException {
        byte[] first = LogBuilder.mysql().xid(1).xid(2).rotate("b.000002").toBytes();
        append("b.000001", first, 0, 157);
        LogBuilder.mysql().xid(3).writeTo(folder.resolve("b.000002"));
        try (EventStream events = open(null, Extent.FOLLOW)) {
            assertThat(readyCommits(events)).containsExactly("b.000001=1");
            append("b.000001", first, 157, first.length);
            assertThat(readyCommits(events)).containsExactly("b.000001=2", "b.000002=3");
            LogBuilder.mysql().writeTo(folder.resolve("b.000002"));
            assertThatThrownBy(events::ready).hasMessageContaining("shrunk");
        }
    }

    @Test
    void aFileWithNoClosingEventIsWholeOnlyAfterACrash() throws IOException {
        LogBuilder.mysql().xid(1).writeTo(folder.resolve("b.000001"));
        LogBuilder.mysql().xid(2).writeTo(folder.resolve("b.000002"));
        assertThatThrownBy(() -> commits(null, Extent.PRESENT_FILES))
                .hasMessageContainingAll("b.000001 at byte offset 157", "cut");
        LogBuilder.file("8.0.31", 1, LogBuilder.TIMESTAMP)
                .xid(2)
                .writeTo(folder.resolve("b.000002"));
        assertThat(commits(null, Extent.PRESENT_FILES)).containsExactly("b.000001=1", "b.000002=2");
    }

    @Test
    void eachUnreadableFileGetsItsCauseAndOffset() throws IOException {
        byte[] log = LogBuilder.mysql().xid(1).toBytes();
        String dump =
                "# The proper term is pseudo_replica_mode\n/*!50530 SET @@SESSION.PSEUDO_SLAVE_MODE=1*/;\n";
        assertRefused(new byte[0], "offset 0", "empty");
        assertRefused(Arrays.copyOf(log, 3), "offset 3", "cut");
        assertRefused(Arrays.copyOf(log, 4), "offset 4", "cut");
        assertRefused(Arrays.copyOf(log, 130), "offset 126", "cut");
        assertRefused(Arrays.copyOf(log, 156), "offset 126", "cut");
        assertRefused(Arrays.copyOf(log, 400), "offset 157", "length of 0");
        assertRefused(HexFormat.of().parseHex("fd62696e0101"), "offset 0", "binlog_encryption");
        assertRefused(
                LogBuilder.file("10.6.1-MariaDB", 1, 0)
                        .event(164, LogBuilder.body().bytes(new byte[17]))
                        .toBytes(),
                "offset 166",
                "encrypt_binlog");
        assertRefused(dump.getBytes(StandardCharsets.UTF_8), "offset 0", "mysqlbinlog");
        assertRefused(dump.getBytes(StandardCharsets.UTF_16), "offset 0", "mysqlbinlog");
        assertRefused("BZh91AY".getBytes(StandardCharsets.UTF_8), "offset 0", "archive");
        assertRefused(
                new byte[] {(byte) 0xfe, (byte) 0xfe, 0x0d, 1, 14}, "offset 0", "InnoDB binlog");
        assertRefused("hello".getBytes(StandardCharsets.UTF_8), "offset 0", "magic number");
        assertRefused(Arrays.copyOf(gzip(log, 0, log.length), 50), "offset", "damaged or cut");
        assertRefused(Arrays.copyOf(LogBuilder.zstd(log), 50), "offset", "damaged or cut");
    }

    private void assertRefused(byte[] content, String offset, String cause) throws IOException {
        Files.write(folder.resolve("b.000001"), content);
        assertThatThrownBy(() -> commits(null, Extent.PRESENT_FILES))
                .isInstanceOf(BinlogException.class)
                .hasMessageContainingAll("b.000001", "byte " + offset, cause);
    }
}
