package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One run of {@code check} or {@code ddl} against a test server. */
record Preflight(int status, String out, String err) {

    static Preflight run(String command, TestServer server, String user, String... options) {
        return run(command, server.address(), user, options);
    }

    static Preflight run(String command, HostAddress address, String user, String... options) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        StringWriter err = new StringWriter();
        Terminal terminal =
                new Terminal(
                        out,
                        new PrintWriter(err, true),
                        Map.of("MYSQL_PWD", TestServer.PASSWORD),
                        false,
                        false);
        String uri = "mysql://" + user + "@" + address;
        int status =
                Main.run(
                        terminal,
                        Stream.concat(Stream.of(command, uri), Stream.of(options))
                                .toArray(String[]::new));
        return new Preflight(status, out.toString(StandardCharsets.UTF_8), err.toString());
    }

    /** Returns the level and subject of each finding that is not {@code ok}. */
    List<String> findings() {
        return out.lines()
                .filter(line -> !line.startsWith(" ") && !line.startsWith("ok "))
                .filter(line -> !line.startsWith("verdict: "))
                .map(line -> line.substring(0, line.indexOf(": ")).replaceAll(" +", " "))
                .toList();
    }

    String[] sql() {
        return remedies()
                .filter(line -> !line.startsWith("--"))
                .map(line -> line.replace("<password>", TestServer.PASSWORD))
                .toArray(String[]::new);
    }

    List<String> settings() {
        return remedies()
                .filter(line -> line.startsWith("--"))
                .map(line -> line.replace("-- my.cnf: ", ""))
                .toList();
    }

    private Stream<String> remedies() {
        return out.lines().filter(line -> line.startsWith(" ")).map(String::strip);
    }
}
