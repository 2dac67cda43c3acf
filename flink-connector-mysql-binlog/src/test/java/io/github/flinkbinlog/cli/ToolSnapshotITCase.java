package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.io.BufferedReader;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@code changes --snapshot}, whose output, folded, must equal SELECT however it is interrupted.
 */
@Timeout(180)
class ToolSnapshotITCase {
    private static final int ROWS = 10_000;

    @TempDir Path folder;
    private TestServer server;
    private String database;

    private Object[] create(Flavor flavor) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, ROWS);
        return new Object[] {
            "changes",
            "--snapshot",
            "--offset-file",
            folder.resolve("offset"),
            Tool.uri(server.address()) + "/" + database
        };
    }

    /**
     * Applies messages to a map by key, which must end up equal to the table.
     *
     * @param exact whether each message must also find the row that it replaces, and no other
     */
    private void assertFoldsToTable(List<String> lines, boolean exact) {
        Map<String, String> rows = new HashMap<>();
        for (String line : lines) {
            Map<String, String> message = Tool.scalars(line);
            String removed = rows.remove(message.get("/old/k"));
            String replaced =
                    message.containsKey("/new/k")
                            ? rows.put(message.get("/new/k"), message.get("/new/v"))
                            : null;
            if (exact) {
                assertThat(removed).as(line).isEqualTo(message.get("/old/v"));
                assertThat(replaced).as(line).isNull();
            }
        }
        assertThat(rows)
                .isEqualTo(
                        server.query("SELECT k, v FROM " + database + ".t").stream()
                                .collect(Collectors.toMap(row -> row.get(0), row -> row.get(1))));
    }

    @EveryFlavor
    void aStoppedSnapshotGoesOnExactlyWhileTheTableChanges(Flavor flavor) throws Exception {
        Object[] args = create(flavor);
        List<String> lines = new ArrayList<>();
        try (Writers writers =
                new Writers(server, database, 1, random -> KeyedTable.PLAIN.change(random, ROWS))) {
            Process process = Tool.process(args).redirectError(Redirect.INHERIT).start();
            try (BufferedReader out = process.inputReader()) {
                lines.add(out.readLine());
                if (flavor == Flavor.MYSQL_80) {
                    // The tool waits for its reader, and must not keep the table locked meanwhile.
                    server.executeIn(
                            database,
                            "SET lock_wait_timeout = 60",
                            "ALTER TABLE t COMMENT 'altered'");
                }
                process.toHandle().destroy();
                out.lines().forEach(lines::add);
                process.waitFor();
            } finally {
                process.destroyForcibly();
            }
            assertThat(lines).hasSizeLessThan(ROWS * 9 / 10);
            lines.addAll(Tool.run(args).lines());
        }
        lines.addAll(Tool.run(args).lines());
        assertFoldsToTable(lines, true);
    }

    @Test
    void rowsThatWerePrintedBeforeACrashAndDeletedAfterItAreRemoved() {
        Object[] args = create(Flavor.MYSQL_80);
        ByteBuilder printed = new ByteBuilder();
        OutputStream failsAfterOneBatch =
                new FilterOutputStream(printed) {
                    @Override
                    public void flush() throws IOException {
                        if (printed.length() > 0) {
                            throw new IOException("crashed");
                        }
                    }
                };
        assertThat(
                        Tool.runWith(
                                        Map.of("MYSQL_PWD", TestServer.PASSWORD),
                                        failsAfterOneBatch,
                                        args)
                                .err())
                .contains("crashed");
        server.executeIn(database, "DELETE FROM t WHERE k < 10");
        List<String> lines = new ArrayList<>(printed.toString().lines().toList());
        assertThat(lines.get(0)).contains("\"k\":0");
        lines.addAll(Tool.run(args).lines());
        assertFoldsToTable(lines, false);
        assertThat(Tool.run(args).lines()).isEmpty();
    }

    @Test
    void aTableThatTheGrantsHidFromTheSnapshotStopsTheStream() {
        Object[] args = create(Flavor.MYSQL_80);
        server.executeIn(
                database,
                "CREATE TABLE hidden (id INT PRIMARY KEY)",
                "INSERT INTO hidden VALUES (1)",
                "CREATE USER " + database + " IDENTIFIED BY '" + TestServer.PASSWORD + "'",
                "GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + database,
                "GRANT SELECT ON t TO " + database);
        args[args.length - 1] = "mysql://" + database + "@" + server.address() + "/" + database;
        assertThat(Tool.run(args).lines()).hasSize(ROWS);
        server.executeIn(database, "INSERT INTO hidden VALUES (2)");
        Tool stopped = Tool.run(args);
        assertThat(stopped.status()).isOne();
        assertThat(stopped.out()).isEmpty();
        assertThat(stopped.err()).contains("GRANT SELECT ON `" + database + "`.`hidden`");
    }

    @Test
    void aSnapshotOfNoTableIsExplained() {
        String uri = String.valueOf(create(Flavor.MYSQL_80)[4]);
        assertThat(Tool.run("changes", "--snapshot", "--exclude", database + ".t", uri).err())
                .contains("no table that the user sees is selected");
    }

    @Test
    void anOffsetFileWithNoSnapshotIsRefused() {
        Object[] args = create(Flavor.MYSQL_80);
        Object[] plain = args.clone();
        plain[1] = "--start-at-end";
        assertThat(Tool.run(plain).lines()).isEmpty();
        assertThat(Tool.run(args).err()).contains("a run without --snapshot");
    }
}
