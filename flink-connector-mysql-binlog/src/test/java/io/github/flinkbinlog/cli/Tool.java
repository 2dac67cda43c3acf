package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One finished run of the tool in this process, with the test user's password in MYSQL_PWD. */
public record Tool(int status, String out, String err) {
    public static Tool run(Object... args) {
        return runWith(Map.of("MYSQL_PWD", TestServer.PASSWORD), new ByteBuilder(), args);
    }

    static Tool runWith(Map<String, String> environment, OutputStream out, Object... args) {
        StringWriter err = new StringWriter();
        int status =
                Main.run(
                        new Terminal(out, new PrintWriter(err, true), environment, false, false),
                        words(args));
        return new Tool(status, out.toString(), err.toString());
    }

    /** The tool as a process of its own, in the C locale. */
    static ProcessBuilder process(Object... args) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command =
                new ArrayList<>(
                        List.of(
                                java,
                                "-XX:TieredStopAtLevel=1",
                                "-cp",
                                System.getProperty("java.class.path")));
        command.add(Main.class.getName());
        command.addAll(List.of(words(args)));
        ProcessBuilder process = new ProcessBuilder(command);
        process.environment().putAll(Map.of("MYSQL_PWD", TestServer.PASSWORD, "LC_ALL", "C"));
        process.environment().remove("HOME");
        return process;
    }

    private static String[] words(Object... args) {
        return Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
    }

    static String uri(HostAddress address) {
        return "mysql://" + TestServer.USER + "@" + address;
    }

    /** The output's lines, after a run that must have succeeded. */
    public List<String> lines() {
        assertThat(status).as(err).isZero();
        return out.lines().toList();
    }

    /** Each line of JSON, as its scalars by their JSON pointers. */
    List<Map<String, String>> json() {
        return lines().stream().map(Tool::scalars).toList();
    }

    /** The values at a JSON pointer, from the lines that have one. */
    public List<String> values(String pointer) {
        return json().stream().map(line -> line.get(pointer)).filter(Objects::nonNull).toList();
    }

    static Map<String, String> scalars(String line) {
        Map<String, String> scalars = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(line)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isScalarValue()) {
                    scalars.put(
                            parser.getParsingContext().pathAsPointer().toString(),
                            parser.getText());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return scalars;
    }
}
