package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.cli.changes.OffsetFile;
import io.github.flinkbinlog.testing.LogBuilder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tool on files: filters, ranges, offsets and exit statuses. */
@Timeout(120)
class ToolTest {
    @TempDir Path folder;
    private Path logs;
    private int afterThird;

    /** Transaction n commits at second 10 n and inserts n, into table odd or even. */
    @BeforeEach
    void writeLog() throws IOException {
        logs = Files.createDirectory(folder.resolve("logs"));
        LogBuilder first =
                LogBuilder.mysql()
                        .previousGtids("")
                        .at(10)
                        .insert("odd", 1)
                        .at(20)
                        .insert("even", 2);
        first.rotate("b.000002").writeTo(logs.resolve("b.000001"));
        LogBuilder second =
                LogBuilder.mysqlAt(25)
                        .previousGtids(LogBuilder.SOURCE + ":1-2")
                        .at(30)
                        .insert("odd", 3);
        afterThird = second.position();
        second.at(40).insert("even", 4).writeTo(logs.resolve("b.000002"));
    }

    private void append(LogBuilder events) throws IOException {
        byte[] bytes = events.toBytes();
        Files.write(
                logs.resolve("b.000002"),
                Arrays.copyOfRange(bytes, 126, bytes.length),
                StandardOpenOption.APPEND);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--database=SHOP | 1 2 3 4",
                "--database=sho | ",
                "--table=ev.* | 2 4",
                "--start-position=b.000002 | 3 4",
                "--start-position=b.000002:THIRD | 4",
                "--stop-position=THIRD;--follow | 1 2 3",
                "--stop-position=b.000002 | 1 2",
                "--start-time=2023-11-14 22:13:40;--stop-time=2023-11-14T23:14:00+01:00 | 2 3",
                "--start-gtids=UUID:1:3 | 2 4",
                "--stop-gtids=UUID:4;--follow;--start-position=b.000002:THIRD | 4",
                "--stop-gtids=UUID:1-2;--follow | 1 2",
                "--start-at-end | "
            })
    void bothCommandsTakeTheSameRows(String options, @Nullable String rows) {
        String[] flags =
                options.replace("THIRD", "" + afterThird)
                        .replace("UUID", LogBuilder.SOURCE.toString())
                        .split(";");
        List<String> expected = rows == null ? List.of() : List.of(rows.split(" "));
        Tool events =
                Tool.run(
                        Stream.concat(
                                        Stream.of("events", "--json", "--rows", logs),
                                        Stream.of(flags))
                                .toArray());
        Tool changes =
                Tool.run(Stream.concat(Stream.of("changes", logs), Stream.of(flags)).toArray());
        assertThat(events.values("/body/rows/0/new/@1")).isEqualTo(expected);
        assertThat(changes.values("/new/@1")).isEqualTo(expected);
    }

    @Test
    void listsOneLineAnEventWhateverTheStatementHolds() throws IOException {
        append(LogBuilder.mysql().query("DO\n'\033[2J'"));
        assertThat(Tool.run("events", "--type=Query_event,4", logs).lines())
                .hasSize(6)
                .last()
                .asString()
                .endsWith("2023-11-14 22:13:20  QUERY               use `shop`; DO\\n'\\x1b[2J'");
        assertThat(Tool.run("files", logs).lines())
                .first()
                .isEqualTo("b.000001\t" + Files.size(logs.resolve("b.000001")));
    }

    @Test
    void rawCopiesAndNeverReplaces() {
        Path copy = folder.resolve("copy");
        assertThat(Tool.run("events", "--raw", "--output-dir", copy, logs).lines()).isEmpty();
        assertThat(copy.resolve("b.000002")).hasSameBinaryContentAs(logs.resolve("b.000002"));
        assertFails(Tool.run("events", "--raw", "--output-dir", logs, logs), 1, "exists");
    }

    @Test
    void whatHasNoRowsIsReportedAndIsNoFailure() throws IOException {
        LogBuilder more = LogBuilder.mysql().gtid(5).query("BEGIN").query("DELETE FROM odd").xid(5);
        append(
                more.gtid(6)
                        .query("TRUNCATE odd")
                        .gtid(7)
                        .query("BEGIN")
                        .tableMap("odd")
                        .writeRows(7));
        Tool run = Tool.run("changes", "--table=odd", logs);
        assertThat(run.values("/operation")).containsExactly("insert", "insert", "truncate");
        assertThat(run.err()).contains("DELETE FROM odd", "ends inside the transaction");
        assertThat(Tool.run("changes", "--format=Debezium", "--table=even", logs).values("/op"))
                .containsExactly("c", "c");
    }

    @Test
    void ddlThatCannotBeFollowedIsReported() throws IOException {
        LogBuilder more = LogBuilder.mysql().gtid(5).query("CREATE TABLE third (id INT)");
        append(more.insert("third", 6).gtid(7).query("ALTER TABLE third FROBNICATE id"));
        assertFails(Tool.run("changes", logs), 0, "shop.third", "cannot be followed", "FROBNICATE");
    }

    @Test
    void anOffsetFileGoesOnWhereTheLastRunStopped() throws IOException {
        Path offset = folder.resolve("offset");
        assertThat(
                        Tool.run(
                                        "changes",
                                        "--offset-file",
                                        offset,
                                        "--stop-position",
                                        afterThird,
                                        logs)
                                .values("/new/@1"))
                .containsExactly("1", "2", "3");
        Files.delete(logs.resolve("b.000001"));
        assertThat(Tool.run("changes", "--offset-file", offset, logs).values("/new/@1"))
                .containsExactly("4");
        assertThat(Tool.run("changes", "--offset-file", offset, logs).lines()).isEmpty();

        assertFails(
                Tool.run("changes", "--offset-file", offset, "--table=odd", logs),
                1,
                "--table '.*'");
        try (OffsetFile held = new OffsetFile(offset)) {
            assertFails(Tool.run("changes", "--offset-file", offset, logs), 1, "Another run");
        }
        Files.write(offset, new byte[] {0}, StandardOpenOption.APPEND);
        assertFails(Tool.run("changes", "--offset-file", offset, logs), 1, "damaged");
        Files.writeString(offset, "mysql-binlog offset, version 99\n");
        assertFails(Tool.run("changes", "--offset-file", offset, logs), 1, "version 99");
    }

    @Test
    void anOffsetDoesNotPassWhatCouldNotBeWritten() {
        Path offset = folder.resolve("offset");
        Tool closedPipe =
                Tool.runWith(
                        Map.of(), failing("Broken pipe"), "changes", "--offset-file", offset, logs);
        assertThat(List.of(closedPipe.status(), closedPipe.err())).containsExactly(0, "");
        assertThat(Tool.run("changes", "--offset-file", offset, logs).lines()).hasSize(4);
        assertFails(
                Tool.runWith(Map.of(), failing("No space left on device"), "events", logs),
                1,
                "No space");
    }

    private static OutputStream failing(String message) {
        return new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw new IOException(message);
            }
        };
    }

    @Test
    void aDamagedLogGivesWhatCameBeforeAndThenFails() throws IOException {
        byte[] bytes = Files.readAllBytes(logs.resolve("b.000002"));
        bytes[afterThird] ^= 1;
        Files.write(logs.resolve("b.000002"), bytes);
        Tool run = Tool.run("changes", logs);
        assertFails(run, 1, "byte offset " + afterThird + " of b.000002", "--no-verify-checksums");
        assertThat(run.out()).hasLineCount(3);
        assertThat(Tool.run("changes", "--no-verify-checksums", logs).lines()).hasSize(4);
    }

    @Test
    void wrongArgumentsAreExplained() {
        assertFails(Tool.run(), 2, "Usage");
        assertFails(Tool.run("evnts", logs), 2, "events");
        assertFails(Tool.run("events", "--start-time=31/01/2026", logs), 2, "2026-01-31 13:45:00");
        assertFails(Tool.run("events", "--type=rows", logs), 2, "WRITE_ROWS");
        assertFails(Tool.run("events", "--raw", "--json", logs), 2, "--raw");
        assertFails(
                Tool.run("changes", "--start-at-end", "--start-position=4", logs),
                2,
                "at most one");
        assertFails(Tool.run("changes", "--table=(", logs), 2, "--table");
        assertFails(Tool.run("changes", "--start-position=b.000009", logs), 1, "--start-position");
        assertFails(
                Tool.run("changes", "--stop-gtids=" + LogBuilder.SOURCE + ":9", logs),
                1,
                "--stop-gtids");
        assertFails(
                Tool.run("events", "--stop-gtids=" + LogBuilder.SOURCE + ":9", logs),
                1,
                "--stop-gtids");
        assertThat(Tool.run("files", "-phush", "--password=hush", logs).err())
                .contains("--password")
                .doesNotContain("hush");
    }

    @ParameterizedTest
    @CsvSource({"cdc", "cdc@shop"})
    void aMistypedUriIsQuotedWithoutItsPassword(String user) {
        assertFails(Tool.run("files", "mysq://" + user + ":hush@db1"), 1, user + ":******@db1");
    }

    @Test
    void boundsOfAnotherLogAreRefused() {
        assertFails(
                Tool.run("changes", "--stop-position=a.000002:9000", logs),
                1,
                "named like b.000002",
                "--stop-position");
        assertFails(Tool.run("events", "--start-gtids=0-1-2", logs), 1, "the log's own kind");
    }

    @Test
    void anAtSignInAParameterIsNotTakenForTheHost() {
        Tool run = Tool.run("files", "mysql://cdc:x@127.0.0.1:1?ssl.key-password=hush@127.0.0.1:1");
        assertThat(run.err()).contains("%40").doesNotContain("hush");
    }

    private static void assertFails(Tool run, int status, String... phrases) {
        assertThat(run.err()).contains(phrases).doesNotContain("\tat ");
        assertThat(run.status()).isEqualTo(status);
    }
}
