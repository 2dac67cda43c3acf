package io.github.flinkbinlog.e2e.cluster;

import io.github.flinkbinlog.testing.Shell;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What an unpacked Flink distribution gives: its jars, a configuration, and a place for logs. */
final class FlinkHome {
    private static final List<String> OPENED_PACKAGES =
            List.of(
                    "java.lang",
                    "java.net",
                    "java.io",
                    "java.nio",
                    "java.text",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.concurrent.atomic",
                    "java.util.concurrent.locks",
                    "sun.nio.ch");

    private final Path libraries;
    private final Path folder;
    private int processes;

    FlinkHome(String version) throws IOException {
        this.libraries = libraries(version);
        Path clusters = Files.createDirectories(Path.of("target", "clusters").toAbsolutePath());
        this.folder = Files.createTempDirectory(clusters, version + "-");
    }

    /** Fetches a version's jars on first use. Other test JVMs may want them at the same time. */
    private static synchronized Path libraries(String version) throws IOException {
        Path target = Files.createDirectories(Path.of("target"));
        try (FileChannel lock =
                FileChannel.open(
                        target.resolve("flink.lock"),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE)) {
            lock.lock();
            return fetchIfMissing(version);
        }
    }

    private static Path fetchIfMissing(String version) throws IOException {
        Path libraries = Path.of("target", "flink-" + version).toAbsolutePath();
        if (!Files.exists(libraries)) {
            Path partial =
                    Files.createTempDirectory(
                            Files.createDirectories(libraries.getParent()), "partial");
            String maven = System.getProperty("maven.home");
            String repository = System.getProperty("maven.repo.local");
            List<String> command =
                    new ArrayList<>(
                            List.of(maven == null ? "mvn" : maven + "/bin/mvn", "--batch-mode"));
            command.addAll(
                    List.of(
                            "--file=flink-libraries/pom.xml",
                            "-Dflink.version=" + version,
                            "-DoutputDirectory=" + partial));
            if (repository != null) {
                command.add("-Dmaven.repo.local=" + repository);
            }
            Shell.run(new ProcessBuilder(command));
            Files.move(partial, libraries);
        }
        return libraries;
    }

    Path folder() {
        return folder;
    }

    void configure(Map<String, String> settings) throws IOException {
        Files.write(
                folder.resolve("config.yaml"),
                settings.entrySet().stream()
                        .map(
                                entry ->
                                        entry.getKey()
                                                + ": '"
                                                + entry.getValue().replace("'", "''")
                                                + "'")
                        .toList());
    }

    /** Starts one of Flink's programs, as its scripts would. */
    synchronized FlinkProcess start(
            String role, List<String> jvmFlags, String mainClass, List<String> arguments)
            throws IOException {
        String name = role + "-" + ++processes;
        List<String> words = new ArrayList<>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        OPENED_PACKAGES.forEach(
                opened -> words.add("--add-opens=java.base/" + opened + "=ALL-UNNAMED"));
        words.addAll(jvmFlags);
        words.add("-Dfile.encoding=UTF-8");
        // The SQL client keeps its history in the home folder.
        words.add("-Duser.home=" + folder);
        words.add("-Djava.io.tmpdir=" + Files.createDirectories(folder.resolve("tmp")));
        words.add("-Dorg.slf4j.simpleLogger.showDateTime=true");
        words.add("-Dorg.slf4j.simpleLogger.logFile=" + folder.resolve(name + ".log"));
        words.addAll(List.of("-cp", libraries + "/*", mainClass));
        words.addAll(arguments);
        Path output = folder.resolve(name + ".out");
        ProcessBuilder command =
                new ProcessBuilder(words).redirectErrorStream(true).redirectOutput(output.toFile());
        command.environment().put("FLINK_CONF_DIR", folder.toString());
        return new FlinkProcess(Shell.startChild(command), output);
    }
}
