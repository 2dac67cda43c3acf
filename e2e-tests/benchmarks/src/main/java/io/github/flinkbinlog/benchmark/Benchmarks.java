package io.github.flinkbinlog.benchmark;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs the parts that {@code -Dparts} names, at the size that {@code -Dscale} sets. */
public final class Benchmarks {
    private static final List<String> JVM_FLAGS =
            List.of(
                    "-XX:+AlwaysPreTouch",
                    "-Dfile.encoding=UTF-8",
                    "--add-opens=java.base/java.util=ALL-UNNAMED",
                    "--add-opens=java.base/java.lang=ALL-UNNAMED");

    private Benchmarks() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        List<Part> parts;
        Scale scale;
        try {
            parts = Selection.of("parts", Part.values());
            scale = Scale.parse(System.getProperty("scale", "1"));
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
            return;
        }
        System.out.printf(
                "%d cores, %s %s, Java %s, scale %s%n",
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.version(),
                scale.factor());
        List<Part> failed = new ArrayList<>();
        for (Part part : parts) {
            long start = System.nanoTime();
            if (!runInOwnJvm(part, scale)) {
                failed.add(part);
            }
            System.err.printf("%s took %.0f s%n", part, (System.nanoTime() - start) / 1e9);
        }
        if (!failed.isEmpty()) {
            System.err.println("These parts failed: " + failed);
            System.exit(1);
        }
    }

    /** No part inherits another's heap or compiled code, and each sees only its own peer. */
    private static boolean runInOwnJvm(Part part, Scale scale)
            throws IOException, InterruptedException {
        String classPath =
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                        .filter(entry -> !part.excludes(new File(entry).getName()))
                        .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_FLAGS);
        command.addAll(List.of("-Xms" + part.heapSize(), "-Xmx" + part.heapSize()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", classPath, Part.class.getName()));
        command.addAll(List.of(part.name(), Double.toString(scale.factor())));
        Process child = new ProcessBuilder(command).inheritIO().start();
        Runtime.getRuntime().addShutdownHook(new Thread(child::destroy));
        return child.waitFor() == 0;
    }
}
