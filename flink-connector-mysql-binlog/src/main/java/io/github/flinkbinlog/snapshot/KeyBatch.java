package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Gathers the keys of one table's rows that one query is to read. */
@Internal
public final class KeyBatch {
    private static final int MAX_KEYS = 1000;

    /** Keeps a query of long keys within a small {@code max_allowed_packet}. */
    private static final int MAX_CHARACTERS = 200_000;

    private final TableDefinition table;
    private final TableKey key;
    private final KeyReader reader;
    private final Set<RowKey> keys = new LinkedHashSet<>();
    private int characters;

    public KeyBatch(TableDefinition table) {
        this.table = table;
        key = TableKey.of(table);
        reader = new KeyReader(key, table);
    }

    /** Whether the batch has room for a row with this definition. */
    public boolean takes(TableDefinition definition) {
        return definition == table && keys.size() < MAX_KEYS && characters < MAX_CHARACTERS;
    }

    /** Adds the row that a change leaves. Returns false if the binlog does not tell its key. */
    public boolean add(Change change) {
        Row after = Objects.requireNonNull(change.after());
        if (key.isNone() || !reader.canRead(after, change.before())) {
            return false;
        }
        RowKey added = reader.read(after, change.before());
        if (keys.add(added)) {
            characters += added.parts().stream().mapToInt(String::length).sum();
        }
        return true;
    }

    public boolean isEmpty() {
        return keys.isEmpty();
    }

    public Reread toReread() {
        return new Reread(
                table.id(),
                Reread.Purpose.SOME_ROWS,
                "partial row images",
                0,
                RangePlanner.whole(table),
                List.copyOf(keys));
    }
}
