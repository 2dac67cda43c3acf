package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.StoredFormat;
import io.github.flinkbinlog.testing.LogBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Resumes from the offset files that are kept of each format version. */
class StoredOffsetFileTest {
    private static final Path KEPT = Path.of("src/test/resources/offset-files");

    @TempDir Path logs;
    @TempDir Path folder;

    /** Never change this, as the kept files have read it. */
    private static LogBuilder history() {
        return LogBuilder.mysql()
                .previousGtids("")
                .gtid(1)
                .query("CREATE TABLE t (n INT)")
                .insert("t", 2)
                .gtid(3)
                .query("CREATE TABLE _t_gho LIKE t")
                .gtid(4)
                .query("ALTER TABLE _t_gho DROP n, ADD n INT")
                .insert("_t_gho", 5)
                .gtid(6)
                .query("CREATE TABLE unused (n INT)")
                .rotate("b.000002");
    }

    private static LogBuilder secondFile() {
        return LogBuilder.mysql().previousGtids(LogBuilder.SOURCE + ":1-6").insert("t", 7);
    }

    static IntStream versions() {
        return IntStream.rangeClosed(1, StoredFormat.CURRENT_VERSION);
    }

    @ParameterizedTest
    @MethodSource("versions")
    void resumesWithTheStoredDefinitions(int version) throws IOException {
        Path offset = Files.copy(KEPT.resolve("v" + version), folder.resolve("offset"));
        assertThat(Files.readAllBytes(offset)).asString().contains("version " + version + "\n");
        secondFile()
                .insert("t", 8)
                .gtid(9)
                .query("DROP TABLE unused")
                .gtid(10)
                .query("RENAME TABLE t TO _t_del, _t_gho TO t")
                .writeTo(logs.resolve("b.000002"));

        Tool run = Tool.run("changes", "--offset-file", offset, logs);

        assertThat(run.values("/new/n")).containsExactly("8");
        if (version == 1) {
            // This version knows neither which tables are empty nor the DDL of a copy.
            assertThat(run.err()).contains("DROP TABLE unused", "may lack rows");
        } else {
            assertThat(run.err()).contains("logs no rows").doesNotContain("DROP TABLE unused");
        }
    }

    /** Run once for a new format version, with {@code -Doffset-file.write=true}. */
    @Test
    @EnabledIfSystemProperty(named = "offset-file.write", matches = "true")
    void write() throws IOException {
        history().writeTo(logs.resolve("b.000001"));
        secondFile().writeTo(logs.resolve("b.000002"));
        Path offset = folder.resolve("offset");
        assertThat(Tool.run("changes", "--offset-file", offset, logs).lines()).hasSize(2);
        Files.copy(
                offset,
                Files.createDirectories(KEPT).resolve("v" + StoredFormat.CURRENT_VERSION),
                StandardCopyOption.REPLACE_EXISTING);
    }
}
