package io.github.flinkbinlog.examples;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Keeps each table's rows by primary key, from the changes in a topic. Messages that come again
 * after a restart of the job lead to the same rows. Arguments: {@code kafka:9092 changes}.
 */
public final class RowCache {
    private final Map<String, Map<List<String>, JsonNode>> tables = new ConcurrentHashMap<>();

    public static void main(String[] arguments) throws IOException {
        RowCache cache = new RowCache();
        new Topic(arguments[0], arguments[1])
                .follow(
                        change -> {
                            cache.apply(change);
                            String table = tableOf(change);
                            System.out.println(table + ": " + cache.rows(table).size() + " rows");
                        });
    }

    /** The rows of {@code database.table}, by the values of its primary key. */
    Map<List<String>, JsonNode> rows(String table) {
        return tables.computeIfAbsent(table, name -> new ConcurrentHashMap<>());
    }

    void apply(JsonNode change) {
        Map<List<String>, JsonNode> rows = rows(tableOf(change));
        // The job sends these under scan.unlogged-changes=warn; by default it stops at one.
        if (change.get("operation").asText().equals("truncate")) {
            rows.clear();
        }
        if (change.has("old")) {
            rows.remove(key(change, change.get("old")));
        }
        if (change.has("new")) {
            rows.put(key(change, change.get("new")), change.get("new"));
        }
    }

    private static List<String> key(JsonNode change, JsonNode row) {
        String primary = change.get("primary").asText();
        if (primary.isEmpty() || row.size() < change.get("columns").size()) {
            throw new IllegalArgumentException(
                    "To be cached, "
                            + tableOf(change)
                            + " needs a primary key and binlog_row_image=FULL.");
        }
        return Stream.of(primary.split(",")).map(column -> row.get(column).asText()).toList();
    }

    private static String tableOf(JsonNode change) {
        return change.get("schema").asText() + "." + change.get("table").asText();
    }
}
