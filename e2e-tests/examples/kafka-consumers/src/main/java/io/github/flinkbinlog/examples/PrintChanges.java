package io.github.flinkbinlog.examples;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;

/** Prints a line for each change in a topic. Arguments: {@code kafka:9092 changes}. */
public final class PrintChanges {
    private PrintChanges() {}

    public static void main(String[] arguments) throws IOException {
        new Topic(arguments[0], arguments[1]).follow(change -> System.out.println(line(change)));
    }

    static String line(JsonNode change) {
        String table = change.get("schema").asText() + "." + change.get("table").asText();
        return switch (change.get("operation").asText()) {
            case "insert" -> table + " + " + change.get("new");
            case "update" -> table + " ~ " + change.get("old") + " -> " + change.get("new");
            case "delete" -> table + " - " + change.get("old");
            case "truncate" -> table + " truncated";
            default -> throw new IllegalArgumentException("Not a change message: " + change);
        };
    }
}
