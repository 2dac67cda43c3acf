package io.github.flinkbinlog.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tool as {@code java -jar} starts it, which is the only way that reads the jar's manifest. */
class ToolJarITCase {
    private static final String DIRECTIVES_AT_WORK = "Excluding compile";

    @Test
    void givesTheCompilerItsDirectivesAndLeavesNoFile(@TempDir Path folder) throws Exception {
        assertThat(help(folder)).contains("--offset-file", DIRECTIVES_AT_WORK);
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void runsWithNoFolderForTemporaryFiles(@TempDir Path folder) throws Exception {
        assertThat(help(folder.resolve("missing")))
                .contains("--offset-file")
                .doesNotContain(DIRECTIVES_AT_WORK);
    }

    private static String help(Path temporaryFolder) throws Exception {
        Process tool =
                new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                                "-XX:+PrintCompilation",
                                "-Djava.io.tmpdir=" + temporaryFolder,
                                "-jar",
                                System.getProperty("sql.jar"),
                                "changes",
                                "--help")
                        .redirectErrorStream(true)
                        .start();
        String output = new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(tool.waitFor()).as(output).isZero();
        return output;
    }
}
