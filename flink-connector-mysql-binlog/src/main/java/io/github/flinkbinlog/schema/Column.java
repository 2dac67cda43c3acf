package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.ColumnType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One column of a table.
 *
 * @param hidden whether the server added the column for its own use, so that it is logged but not
 *     selected
 * @param expression a generated column's tokens, to compare and to search; otherwise empty
 */
@Internal
public record Column(
        String name,
        ColumnType type,
        boolean nullable,
        boolean hidden,
        Fill fill,
        List<String> expression,
        ColumnRemarks remarks) {

    /** What the server stores in the column when a statement gives it no value. */
    public enum Fill {
        NONE,
        DEFAULT,
        AUTO_INCREMENT,
        EXPRESSION,
        /** The start of a row's life in a system-versioned table. */
        ROW_START,
        ROW_END,
        /** The hidden value behind a functional index or a hash key. */
        INDEX
    }

    public Column {
        expression = List.copyOf(expression);
    }

    public Column(
            String name,
            ColumnType type,
            boolean nullable,
            boolean hidden,
            Fill fill,
            List<String> expression) {
        this(name, type, nullable, hidden, fill, expression, ColumnRemarks.NONE);
    }

    public Column(String name, ColumnType type, boolean nullable, boolean hidden) {
        this(name, type, nullable, hidden, Fill.NONE, List.of());
    }

    /** Returns the name in the form in which names are compared. */
    public String key() {
        return key(name);
    }

    public static String key(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    /** Returns whether adding this column gives the existing rows a value other than NULL. */
    public boolean startsWithValues() {
        return !nullable || fill != Fill.NONE;
    }

    public Column withName(String newName) {
        return new Column(newName, type, nullable, hidden, fill, expression, remarks);
    }

    public Column withType(ColumnType newType) {
        return new Column(name, newType, nullable, hidden, fill, expression, remarks);
    }

    public Column withNullable(boolean isNullable) {
        return new Column(name, type, isNullable, hidden, fill, expression, remarks);
    }

    /** Returns this column with the names in its expression replaced. A function keeps its name. */
    public Column withInputsRenamed(Map<String, String> newKeys) {
        List<String> words = new ArrayList<>(expression);
        for (int i = 0; i < words.size(); i++) {
            if (i + 1 == words.size() || !words.get(i + 1).equals("(")) {
                words.set(i, newKeys.getOrDefault(words.get(i), words.get(i)));
            }
        }
        return new Column(name, type, nullable, hidden, fill, words, remarks);
    }

    public Column withFill(Fill newFill) {
        return new Column(name, type, nullable, hidden, newFill, expression, remarks);
    }

    public Column withRemarks(ColumnRemarks newRemarks) {
        return new Column(name, type, nullable, hidden, fill, expression, newRemarks);
    }
}
