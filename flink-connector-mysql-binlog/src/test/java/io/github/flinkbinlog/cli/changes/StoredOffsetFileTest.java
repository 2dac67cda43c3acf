package io.github.flinkbinlog.cli.changes;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.StoredFormat;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.Tool;
import io.github.flinkbinlog.cli.options.TableOptions;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangePlanner;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.testing.LogBuilder;
import io.github.flinkbinlog.value.ColumnType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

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

    /**
     * A snapshot with one table read and one to go, under a pattern that is not a regular
     * expression.
     */
    private static FeedState midSnapshot() {
        LogOffset offset = LogOffset.startOf("server", "b.000001");
        List<KeyRange> ranges =
                Stream.of("t1", "t2")
                        .map(
                                name ->
                                        TableDefinition.of(
                                                new TableId("shop", name),
                                                List.of(
                                                        new Column(
                                                                "id",
                                                                ColumnType.BIGINT_UNSIGNED,
                                                                false,
                                                                false)),
                                                List.of(0),
                                                List.of()))
                        .map(RangePlanner::whole)
                        .toList();
        TableSelection tables =
                new TableSelection(
                        "--table 't%'", List.of(), List.of(PatternReading.ofTable("t%").get(1)));
        return new FeedState(
                new ResumeState(offset, SchemaState.empty(tables.toFilter()), List.of()),
                tables,
                new SnapshotState(ranges, SnapshotCoverage.NONE, true)
                        .with(0, ranges.get(0).finished(offset)));
    }

    @Test
    void readsAStoredSnapshotAndItsPatterns() throws IOException {
        TableOptions options = new TableOptions();
        CommandLine.populateCommand(options, "--table=t%");
        try (OffsetFile file =
                new OffsetFile(Files.copy(KEPT.resolve("v2-snapshot"), folder.resolve("offset")))) {
            FeedState stored = Objects.requireNonNull(file.load(options));
            assertThat(stored.snapshot()).isEqualTo(midSnapshot().snapshot());
            assertThat(Objects.requireNonNull(stored.tables()).toFilter().tables())
                    .isEqualTo("t.*");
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
        try (OffsetFile file = new OffsetFile(offset)) {
            file.save(midSnapshot());
        }
        Files.copy(
                offset,
                KEPT.resolve("v" + StoredFormat.CURRENT_VERSION + "-snapshot"),
                StandardCopyOption.REPLACE_EXISTING);
    }
}
