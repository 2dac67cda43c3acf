package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.TextRow;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Compares keys as the server does. Only the server knows how its collations order text, so text
 * keys are sent to it, many in one query.
 */
final class KeyOrder {
    private static final int COMPARISONS_PER_QUERY = 250;

    /** Keeps a query of long keys within a small {@code max_allowed_packet}. */
    private static final int CHARACTERS_PER_QUERY = 200_000;

    private final List<KeyColumn> columns;
    private final Connection connection;

    KeyOrder(TableKey key, Connection connection) {
        this.columns = key.columns();
        this.connection = connection;
    }

    /** For each key, a number that is negative, zero or positive as it sorts against the pivot. */
    int[] compare(List<RowKey> keys, RowKey pivot) throws IOException {
        int[] signs = new int[keys.size()];
        for (int part = 0; part < columns.size(); part++) {
            KeyColumn column = columns.get(part);
            String right = pivot.parts().get(part);
            Map<Integer, String> questions = new LinkedHashMap<>();
            int characters = 0;
            for (int i = 0; i < signs.length; i++) {
                String left = keys.get(i).parts().get(part);
                if (signs[i] != 0 || left.equals(right)) {
                    continue;
                }
                if (!column.needsServer()) {
                    signs[i] = column.compare(left, right);
                    continue;
                }
                String a = column.literal(left);
                String b = column.literal(right);
                questions.put(i, "(" + a + " > " + b + ") - (" + a + " < " + b + ")");
                characters += 2 * (a.length() + b.length());
                if (questions.size() == COMPARISONS_PER_QUERY
                        || characters > CHARACTERS_PER_QUERY) {
                    ask(questions, signs);
                    characters = 0;
                }
            }
            ask(questions, signs);
        }
        return signs;
    }

    private void ask(Map<Integer, String> questions, int[] signs) throws IOException {
        if (questions.isEmpty()) {
            return;
        }
        TextRow answers =
                connection
                        .query("SELECT " + String.join(" AS c, ", questions.values()) + " AS c")
                        .get(0);
        int column = 0;
        for (int index : questions.keySet()) {
            signs[index] = (int) answers.longValue(column++);
        }
        questions.clear();
    }
}
