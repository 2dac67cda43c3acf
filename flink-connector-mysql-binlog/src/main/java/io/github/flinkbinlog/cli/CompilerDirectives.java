package io.github.flinkbinlog.cli;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/**
 * Tells HotSpot's optimizing compiler to do less, which saves the tool about a third of its CPU on
 * a log of 200 MB. Left alone, that compiler inlines the whole path from an event to its text into
 * each of several callers. It also optimizes small methods that their callers inline anyway, and
 * the JDK's code that only loads classes. The tool waits for each method to be optimized, too,
 * since the code that would run meanwhile is several times slower.
 *
 * <p>A jar cannot have JVM flags, so this adds compiler directives (JEP 165), as {@code jcmd
 * Compiler.directives_add} would. The public way to that command, the platform's MBean server,
 * takes a third of a second to start. So the jar's manifest opens the JDK's package behind it.
 * Where any of this fails, the tool prints the same, only with more CPU.
 */
final class CompilerDirectives {
    private static final String RESOURCE = "compiler-directives.json";
    private static final String JDK_PACKAGE = "com.sun.management.internal.";

    private CompilerDirectives() {}

    static void addIfPossible() {
        // Files.createTempFile would first have to seed a secure random generator.
        String name = "mysql-binlog-" + System.nanoTime() + ".json";

        try (InputStream text =
                Objects.requireNonNull(CompilerDirectives.class.getResourceAsStream(RESOURCE))) {
            Path file = Path.of(System.getProperty("java.io.tmpdir"), name);
            Files.copy(text, file);
            try {
                runDiagnosticCommand("Compiler.directives_add \"" + file + "\"");
            } finally {
                Files.delete(file);
            }
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            // Another JVM, a start that bypasses the manifest, or no folder for temporary files.
        }
    }

    private static void runDiagnosticCommand(String command) throws ReflectiveOperationException {
        // This class loads the native library.
        Class.forName(JDK_PACKAGE + "PlatformMBeanProviderImpl");
        Class<?> commands = Class.forName(JDK_PACKAGE + "DiagnosticCommandImpl");
        Method instance = commands.getDeclaredMethod("getDiagnosticCommandMBean");
        Method execute = commands.getDeclaredMethod("executeDiagnosticCommand", String.class);
        instance.setAccessible(true);
        execute.setAccessible(true);
        execute.invoke(instance.invoke(null), command);
    }
}
