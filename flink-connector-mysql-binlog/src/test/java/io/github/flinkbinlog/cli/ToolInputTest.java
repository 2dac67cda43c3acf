package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.testing.LogBuilder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tool on files, with input as people give it: it does what was meant, or says why not. */
@Timeout(120)
class ToolInputTest {
    private static final String SPAN =
            "from 2023-11-14 22:13:20 UTC (b.000001) to 2023-11-14 22:14:10 UTC (b.000002:";

    @TempDir Path folder;
    private Path logs;
    private int lastRowsEvent;

    /** Transaction n commits at second 10 n and inserts n. */
    @BeforeEach
    void writeLog() throws IOException {
        logs = Files.createDirectory(folder.resolve("logs"));
        LogBuilder first =
                LogBuilder.mysql()
                        .previousGtids("")
                        .at(10)
                        .insert("orders", 1)
                        .at(20)
                        .insert("customers", 2);
        first.rotate("b.000002").writeTo(logs.resolve("b.000001"));
        LogBuilder second = LogBuilder.mysqlAt(25).previousGtids(LogBuilder.SOURCE + ":1-2");
        second.at(30).insert("ord$hist", 3).at(40).insert("orders_1", 4);
        lastRowsEvent = second.at(45).gtid(5).query("BEGIN").tableMap("orders_2").position();
        second.writeRows(5, -56).at(50).xid(5).writeTo(logs.resolve("b.000002"));
    }

    private Tool run(String command, String options) {
        return Tool.run(
                Stream.of(command.split(" "), options.split(";"), new Object[] {logs})
                        .flatMap(Stream::of)
                        .toArray());
    }

    private static String inserted(Tool run) {
        return String.join(
                        " ",
                        run.values(
                                run.out().contains("\"body\"") ? "/body/rows/0/new/@1" : "/new/@1"))
                .replace(" -56", "");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            quoteCharacter = '"',
            value = {
                "--table=shop.orders ~ 1 ~ read as database.table",
                "--table=`shop`.`orders` ~ 1 ~ read as database.table",
                "--table=shop.* ~ 1 2 3 4 5 ~ read as database.table",
                "--table=orders,customers ~ 1 2 ~ \"\"",
                "--table=orders;--table=customers;-dshop ~ 1 2 ~ \"\"",
                "--table=shop.orders, crm.customers ~ 1 ~ 'crm.customers' matches no table",
                "--table=ord$hist ~ 3 ~ read as a plain name",
                "--table=orders_% ~ 4 5 ~ read as a LIKE pattern",
                "--table=* ~ 1 2 3 4 5 ~ read as a shell wildcard",
                "--database=sh%;--table=cust* ~ 2 ~ read as a shell wildcard",
                "--table=orders_* ~ 1 ~ For shop.orders_1, shop.orders_2, write --table 'orders_.*'",
                "--table=shop.orders_* ~ \"\" ~ several other meanings",
                "--table=ordres ~ \"\" ~ nearest names are shop.orders,",
                "--table=orders|custmers ~ 1 ~ nearest names are shop.customers,",
                "--table=orders;--table=custmers ~ 1 ~ 'custmers' matches no table",
                "--table=orders;--exclude=shop.orders ~ \"\" ~ apart from those of --exclude",
                "--database=shp ~ \"\" ~ nearest names are shop.",
                "--start-time=2023-11-15 06:13:40 +0800;--stop-time=2023-11-14 22:14:00 UTC ~ 2 3 ~ \"\"",
                "--start-datetime=231115  6:13:40;--stop-datetime=2023-11-15 6:14;--time-zone=Asia/Shanghai ~ 2 3 ~ \"\"",
                "--start-time=2023-11-15 06:13:40 ~ \"\" ~ " + SPAN,
                "--start-time=2023-11-14 14:00;--stop-time=2023-11-14 15:00 ~ \"\" ~ add --time-zone",
                "--start-time=2023-11-13 ~ 1 2 3 4 5 ~ before the log's first event",
                "--stop-time=2023-11-16 ~ 1 2 3 4 5 ~ " + SPAN,
                "--start-position=b.000002;--stop-position=b.000001:200 ~ \"\" ~ b.000001:200 is not after --start-position",
                "--start-position=b.000002;--stop-time=2023-11-14 22:13:35 ~ \"\" ~ " + SPAN,
                "--start-at-end ~ \"\" ~ only --follow waits"
            })
    void bothCommandsDoWhatWasMeantOrSayWhyNot(String options, String rows, String remark) {
        for (String command : List.of("changes", "events --json --rows")) {
            Tool run = run(command, options);
            assertThat(inserted(run)).as(command).isEqualTo(rows);
            String remarks = run.err().replaceAll(".*the definition of.*\\R", "");
            assertThat(remarks).as(command).contains(remark);
            assertThat(remarks.isEmpty()).as(remarks).isEqualTo(remark.isEmpty());
        }
    }

    @Test
    void aCopyOfNothingIsExplained() {
        Path copies = folder.resolve("copies");
        Tool run = run("events --raw", "--stop-time=2023-11-13;--output-dir=" + copies);
        assertThat(copies).doesNotExist();
        assertThat(run.err()).contains("nothing is logged before the stop", SPAN);
    }

    @Test
    void tablesOfTwoDatabasesAreNotMixed() throws IOException {
        LogBuilder log = LogBuilder.mysql().insert("orders", 1).insert("customers", 2);
        for (int n : new int[] {3, 4}) {
            ByteBuilder map =
                    LogBuilder.body()
                            .unsigned(LogBuilder.TABLE_ID, 6)
                            .u16(1)
                            .lenencString("crm")
                            .u8(0);
            map.lenencString(n == 3 ? "orders" : "customers").u8(0).u8(1).u8(3).u8(0).u8(0);
            log.gtid(n).query("BEGIN").event(19, map).writeRows(n).xid(n);
        }
        logs = log.writeTo(folder.resolve("two.000001"));
        assertThat(inserted(run("changes", "--table=shop.orders,crm.customers"))).isEqualTo("1 4");
    }

    @Test
    void anOffsetFileKeepsHowAPatternWasRead() {
        String options = "--table=orders_%;--offset-file=" + folder.resolve("offset");
        assertThat(
                        inserted(
                                run(
                                        "changes",
                                        options + ";--stop-gtids=" + LogBuilder.SOURCE + ":1-4")))
                .isEqualTo("4");
        assertThat(inserted(run("changes", options))).isEqualTo("5");
        assertThat(run("changes", options).err()).isEmpty();
        assertThat(run("changes", options + ";--table=orders").err())
                .contains("is for --table 'orders_%'");
    }

    @Test
    void aStopInsideATransactionIsReported() {
        Tool run = run("changes", "--stop-position=" + lastRowsEvent);
        assertThat(inserted(run)).isEqualTo("1 2 3 4");
        assertThat(run.err()).contains("--stop-position is inside the transaction");
    }

    @Test
    void aTypeThatTheLogLacksListsThoseThatItHas() {
        Tool run = run("events", "--type=delete_rows");
        assertThat(run.lines()).isEmpty();
        assertThat(run.err()).contains("no event in the range has that --type", "WRITE_ROWS");
    }

    @Test
    void rowsAreShownFromThePositionOfTheirEvent() {
        String start = "--start-position=b.000002:" + lastRowsEvent;
        assertThat(run("events --json --rows", start).values("/body/rows/1/new/@1"))
                .containsExactly("-56");
        assertThat(run("events --table=orders_2", start).lines())
                .singleElement()
                .asString()
                .contains("WRITE_ROWS", "shop.orders_2");
    }

    @Test
    void aTableWithNoDefinitionGetsOneWarningUnlessTheSchemaHasIt() throws IOException {
        assertThat(run("changes", "--table=orders_2").err().lines())
                .singleElement()
                .asString()
                .contains("shop.orders_2", "--schema");
        Path schema =
                Files.writeString(
                        folder.resolve("schema.sql"), "CREATE TABLE orders_2 (n INT UNSIGNED);");
        Tool changes = run("changes", "--table=orders_.;--schema=" + schema);
        assertThat(changes.values("/new/n")).containsExactly("5", "4294967240");
        assertThat(changes.err().lines())
                .singleElement()
                .asString()
                .contains("shop.orders_1", "--schema lacks the table");
        assertThat(run("events --json --rows", "--schema=" + schema).values("/body/rows/1/new/n"))
                .containsExactly("4294967240");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ALTER TABLE t CHANGE a b INT UNSIGNED | a INT | a=-1 b=4294967295",
                "ALTER TABLE t RENAME COLUMN a TO b | a INT | a=-1 b=-1",
                "ALTER TABLE t RENAME COLUMN a TO b | b INT | a=-1 b=-1",
                "ALTER TABLE t MODIFY a INT UNSIGNED | a INT | a=-1 a=4294967295",
                "ALTER TABLE t MODIFY a INT UNSIGNED | a INT UNSIGNED | @1=-1 a=4294967295",
                "ALTER TABLE t ADD INDEX (a) | a INT UNSIGNED | a=4294967295 a=4294967295"
            })
    void aDumpMayBeOlderOrNewerThanTheDdlInTheLog(String ddl, String dumpedColumn, String rows)
            throws IOException {
        LogBuilder log =
                LogBuilder.mysql()
                        .gtid(1)
                        .query("BEGIN")
                        .tableMap("t")
                        .writeRows(-1)
                        .xid(1)
                        .gtid(2)
                        .query(ddl);
        logs =
                log.gtid(3)
                        .query("BEGIN")
                        .tableMap("t")
                        .writeRows(-1)
                        .xid(3)
                        .writeTo(folder.resolve("ddl.000001"));
        Path schema =
                Files.writeString(
                        folder.resolve("schema.sql"),
                        "USE shop; CREATE TABLE t (" + dumpedColumn + ");");
        assertThat(run("changes", "--schema=" + schema).json())
                .map(
                        line ->
                                line.get("/columns/0")
                                        + "="
                                        + line.get("/new/" + line.get("/columns/0")))
                .containsExactly(rows.split(" "));
    }

    @Test
    void aPipeMayHaveSeveralFiles() throws Exception {
        Process process = Tool.process("events", "/dev/stdin").redirectErrorStream(true).start();
        try (OutputStream in = process.getOutputStream()) {
            Files.copy(logs.resolve("b.000001"), in);
            Files.copy(logs.resolve("b.000002"), in);
        }
        assertThat(process.inputReader().lines())
                .containsExactlyElementsOf(Tool.run("events", logs).lines());
        assertThat(process.waitFor()).isZero();
    }

    @Test
    void aDashReadsStandardInputEvenIfItIsPacked() throws Exception {
        Process process = Tool.process("changes", "--table=shop.orders_1", "-").start();
        try (OutputStream in = new GZIPOutputStream(process.getOutputStream())) {
            Files.copy(logs.resolve("b.000002"), in);
        }
        assertThat(process.inputReader().lines())
                .singleElement()
                .asString()
                .contains("\"new\":{\"@1\":4}");
    }

    @Test
    void statsRanksTransactionsBySizeAndByDuration() {
        List<Map<String, String>> lines = run("stats", "--json;--top=1").json();
        assertThat(lines)
                .map(line -> line.get("/type"))
                .containsExactly("table", "table", "table", "table", "table", "largest", "longest");
        assertThat(lines.get(0))
                .containsAllEntriesOf(
                        Map.of("/table", "orders_2", "/inserts", "2", "/bytes", "10"));
        assertThat(lines.get(6))
                .containsAllEntriesOf(
                        Map.of("/seconds", "5", "/rows", "2", "/gtid", LogBuilder.SOURCE + ":5"));
        assertThat(
                        inserted(
                                run(
                                        "changes",
                                        "--start-position="
                                                + lines.get(5).get("/start")
                                                + ";--stop-position="
                                                + lines.get(5).get("/end"))))
                .isEqualTo("5");
        assertThat(run("stats", "--table=orders").lines())
                .startsWith(
                        "Tables",
                        "  database  table   inserts  updates  deletes  bytes",
                        "  shop      orders        1        0        0      5");
        assertThat(run("stats", "--table=ordres").err()).contains("nearest");
    }

    @ParameterizedTest
    @CsvSource({"-h", "events -h", "-h events", "events -h b.000001", "changes -h --follow"})
    void aBareDashHIsHelp(String line) {
        assertThat(Tool.run((Object[]) line.split(" ")).lines())
                .first()
                .asString()
                .startsWith("Usage");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--table=( | valid regular expression",
                "--snapshot | takes no files",
                "-hdb1 | a server or files",
                "--start-time=2026-01-31 10:00 CST | one time zone",
                "--start-time=2026-10-25 02:30;--time-zone=Europe/Berlin | repeat"
            })
    void whatHasNoOneMeaningIsRefused(String options, String cause) {
        Tool run = run("changes", options);
        assertThat(run.err()).contains(cause);
        assertThat(run.status()).isEqualTo(2);
    }

    @Test
    void theSpanIsThatOfTheFilesGiven() {
        logs = logs.resolve("b.000001");
        assertThat(run("changes", "--start-time=2024-01-01").err())
                .contains("to 2023-11-14 22:13:40 UTC (b.000001:");
    }
}
