package io.github.flinkbinlog.e2e.job;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.flink.types.RowKind;

/**
 * The rows that a changelog leaves standing, and the rules that a lost, repeated or reordered
 * record breaks. Writers either raise a row's version {@code v} by one, or move it to another
 * {@code u}.
 */
public final class FoldedRows {
    /**
     * The table whose rows are written in the order of {@code u}, which shows order across keys.
     */
    public static final String LEDGER = "ledger";

    record Key(String table, long u) {}

    record Row(Key key, long version, long checksum) {
        static Row parse(String text) {
            String[] words = text.split(" ");
            return new Row(
                    new Key(words[0], Long.parseLong(words[1])),
                    Long.parseLong(words[2]),
                    Long.parseLong(words[3]));
        }

        @Override
        public String toString() {
            return key.table + " " + key.u + " " + version + " " + checksum;
        }
    }

    private final Map<Key, Row> standing = new HashMap<>();
    private final boolean inLogOrder;
    private @Nullable Row updating;

    /**
     * @param inLogOrder false for a repaired changelog, which keeps only each key's order, and may
     *     skip versions
     */
    FoldedRows(Iterable<String> lines, boolean inLogOrder) {
        this.inLogOrder = inLogOrder;
        for (String line : lines) {
            Row row = Row.parse(line);
            standing.put(row.key, row);
        }
    }

    List<String> lines() {
        return standing.values().stream().map(Row::toString).toList();
    }

    /** Folds one record, and returns what is wrong with it. */
    Optional<String> apply(RowKind kind, Row row, boolean fromSnapshot) {
        Row before = updating;
        updating = kind == RowKind.UPDATE_BEFORE ? row : null;
        if (inLogOrder && (before != null) != (kind == RowKind.UPDATE_AFTER)) {
            return Optional.of("parts the two records of an update");
        }
        if (kind == RowKind.UPDATE_BEFORE || kind == RowKind.DELETE) {
            Row stood = standing.remove(row.key);
            return row.equals(stood)
                    ? Optional.empty()
                    : Optional.of("retracts a row that does not stand; its key has " + stood);
        }
        if (standing.put(row.key, row) != null) {
            return Optional.of("adds a row whose key stands");
        }
        if (!inLogOrder) {
            return Optional.empty();
        }
        if (before != null
                && row.version != before.version + (row.key.equals(before.key) ? 1 : 0)) {
            return Optional.of("does not follow its predecessor " + before);
        }
        if (!fromSnapshot
                && row.key.table.equals(LEDGER)
                && !standing.containsKey(new Key(LEDGER, row.key.u - 1))) {
            return Optional.of("comes before the entry that was written before it");
        }
        return Optional.empty();
    }
}
