package io.github.flinkbinlog.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.e2e.cluster.Job;
import io.github.flinkbinlog.e2e.job.PipelineToFile;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.runtime.typeutils.EventTypeInfo;
import org.junit.jupiter.api.Test;

/** The SQL jar as a pipeline's source, on a real cluster, with Flink CDC's jars beside it. */
class PipelineITCase {
    private static final String FLINK_VERSION = "1.20.3";

    @Test
    void theJarLeavesFlinkCdcToTheUser() throws IOException {
        try (ZipFile jar = new ZipFile(System.getProperty("sql.jar"))) {
            assertThat(jar.stream().map(ZipEntry::getName))
                    .contains("META-INF/services/org.apache.flink.cdc.common.factories.Factory")
                    .noneMatch(name -> name.startsWith("org/apache/flink/"));
        }
    }

    @Test
    void theFactoryInTheJarEmitsRowsAndAnAlter() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, doc JSON)",
                "INSERT INTO t VALUES (1, '[1]')");
        try (FlinkCluster cluster = FlinkCluster.start(FLINK_VERSION, Map.of())) {
            Path output = Files.createFile(cluster.folder().resolve("events"));
            Job job =
                    cluster.run(
                            classPathOf(Event.class, EventTypeInfo.class, PipelineChain.class),
                            PipelineToFile.class,
                            List.of(
                                    output.toString(),
                                    "hostname=" + server.address(),
                                    "username=" + TestServer.USER,
                                    "password=" + TestServer.PASSWORD,
                                    "tables=" + database + ".t"));
            Await.until("the snapshot is written", () -> Files.readAllLines(output).size() >= 2);

            // Compression and a double in JSON each need one of the jar's relocated libraries.
            server.executeIn(
                    database,
                    "SET binlog_transaction_compression = ON",
                    "UPDATE t SET doc = '[2.5]'",
                    "ALTER TABLE t ADD note VARCHAR(9) DEFAULT 'new'");
            Await.until("the row is read again", () -> Files.readAllLines(output).size() >= 5);

            assertThat(Files.readAllLines(output))
                    .containsExactly(
                            "CREATE_TABLE [id, doc]",
                            "INSERT [1, [1]]",
                            "UPDATE [1, [2.5]]",
                            "ADD_COLUMN [id, doc, note]",
                            "UPDATE [1, [2.5], new]");
            assertThat(job.failures()).isEmpty();
        }
    }

    /** The options of {@code flink run} that add the jars of these classes. */
    private static List<String> classPathOf(Class<?>... classes) {
        return Stream.of(classes)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation().toString())
                .flatMap(jar -> Stream.of("--classpath", jar))
                .toList();
    }
}
