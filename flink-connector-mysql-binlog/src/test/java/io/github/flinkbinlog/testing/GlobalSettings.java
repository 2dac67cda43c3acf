package io.github.flinkbinlog.testing;

import java.util.ArrayDeque;
import java.util.Deque;

/** Changes global variables of a shared server, and puts them back when it is closed. */
public final class GlobalSettings implements AutoCloseable {
    private final TestServer server;
    private final Deque<String> undo = new ArrayDeque<>();

    public GlobalSettings(TestServer server) {
        this.server = server;
    }

    /**
     * @param value the value as SQL
     */
    public GlobalSettings set(String name, String value) {
        String former = server.queryValue("SELECT @@global." + name);
        undo.push(assignment(name, former.matches("\\d+") ? former : "'" + former + "'"));
        server.execute(assignment(name, value));
        return this;
    }

    private static String assignment(String name, String value) {
        return "SET GLOBAL " + name + " = " + value;
    }

    @Override
    public void close() {
        server.execute(undo.toArray(String[]::new));
    }
}
