package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code changes} command follows an address to another server, as a job does. */
class ToolTopologyITCase {
    @Test
    void followsAMovedAddressToAServerWithTheSameId(@TempDir Path folder) throws Exception {
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        try (TestServer blue = TestServer.start(Flavor.MARIADB);
                TestServer green = TestServer.start(Flavor.MARIADB);
                TcpProxy name = TcpProxy.to(blue.address())) {
            green.replicateFrom(blue);
            String db = blue.newDatabase();
            blue.executeIn(db, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
            green.awaitGtids(blue.executedGtids());
            green.promote();
            green.execute("SET GLOBAL server_id = " + blue.queryValue("SELECT @@server_id"));
            Process tool =
                    Tool.process("changes", "--follow", Tool.uri(name.address()))
                            .redirectOutput(out.toFile())
                            .redirectError(err.toFile())
                            .start();
            try {
                Await.until("the first row", () -> Files.readString(out).contains("\"id\":1"));
                name.redirect(green.address());
                green.executeIn(db, "INSERT INTO t VALUES (2)");
                Await.until("the second row", () -> Files.readString(out).contains("\"id\":2"));
            } finally {
                tool.destroyForcibly().waitFor();
            }
            assertThat(Files.readAllLines(out).stream().map(Tool::scalars))
                    .filteredOn(line -> line.containsKey("/new/id"))
                    .extracting(line -> line.get("/new/id"))
                    .containsExactly("1", "2");
            assertThat(err).content().contains("Moving to");
        }
    }
}
