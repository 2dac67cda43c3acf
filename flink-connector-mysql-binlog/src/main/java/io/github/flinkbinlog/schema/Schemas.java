package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.event.TableMapEvent;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** What the log's reader knows of the tables at one offset. Immutable. */
@Internal
public final class Schemas {
    /** Six BIGINT, a TINYINT and a BIGINT. */
    private static final List<Integer> SEQUENCE_TYPES = List.of(8, 8, 8, 8, 8, 8, 1, 8);

    private final Knowledge known;
    @Nullable private volatile byte[] bytes;

    /** What is known after a statement, and what the statement did to captured tables. */
    public record Applied(Schemas schemas, List<Effect> effects) {}

    Schemas(Knowledge known) {
        this.known = known;
    }

    public static Schemas empty(TableFilter filter) {
        return new Schemas(new Knowledge(filter, Knowledge.NameCase.UNKNOWN));
    }

    public TableFilter filter() {
        return known.filter;
    }

    /** Returns a table's definition, or null if it is not known. */
    @Nullable
    public TableDefinition definition(TableId id) {
        return known.definition(id);
    }

    /**
     * Returns whether a map is a MariaDB sequence's, whose counter is logged as if it were a row.
     */
    public boolean isSequence(TableMapEvent map) {
        TableId id = new TableId(map.database(), map.table());
        return map.isMariaDb()
                && (known.presence(id) == Knowledge.Presence.ABSENT || mayHide(id))
                && map.columns().stream()
                        .map(TableMapEvent.Column::typeCode)
                        .toList()
                        .equals(SEQUENCE_TYPES);
    }

    /**
     * Returns whether a table may exist on the server unnoticed: the user could not list all of its
     * database, and no statement has named it.
     */
    public boolean mayHide(TableId id) {
        return known.nameCase != Knowledge.NameCase.UNKNOWN
                && known.presence(id) == Knowledge.Presence.UNSURE
                && !known.marks.containsKey(known.key(id));
    }

    /** Notes that these tables exist, for those that {@link #mayHide}. */
    public Schemas withExisting(List<TableId> tables) {
        Knowledge next = known.copy();
        tables.stream()
                .filter(this::mayHide)
                .forEach(id -> next.mark(id, Knowledge.Presence.PRESENT));
        return of(next);
    }

    /** Returns the captured tables whose definitions are known, in the order of their names. */
    public List<TableDefinition> captured() {
        return known.captured.values().stream()
                .sorted(Comparator.comparing(TableDefinition::id))
                .toList();
    }

    /** Returns the known tables that the filter leaves out as copies of online schema changes. */
    public List<TableId> workingCopies() {
        return known.others.keySet().stream().filter(known.filter::isWorkingCopy).toList();
    }

    /** Adds or replaces a definition. One without names only shows that its table exists. */
    public Schemas with(TableDefinition definition) {
        if (definition.equals(definition(definition.id()))) {
            return this;
        }
        Knowledge next = known.copy();
        if (definition.named()) {
            next.put(definition);
        } else {
            next.mark(definition.id(), Knowledge.Presence.PRESENT);
        }
        return of(next);
    }

    /** Makes one table unknown. */
    public Schemas without(TableId id) {
        Knowledge next = known.copy();
        next.mark(id, Knowledge.Presence.UNSURE);
        return of(next);
    }

    /** Keeps only the filter and the server's rule for names. */
    Schemas withoutTables() {
        return new Schemas(new Knowledge(known.filter, known.nameCase));
    }

    /** Keeps the filter, the server's rule for names, and the databases' default collations. */
    public Schemas withOnlyDatabaseDefaults() {
        Knowledge next = withoutTables().known;
        known.databases.forEach((name, database) -> next.setCollation(name, database.collation()));
        return new Schemas(next);
    }

    /** Forgets a database's default collation if the statement sets it. */
    public Schemas withoutDefaultSetBy(Statement statement) {
        return statement.command() instanceof Command.AlterDatabase
                ? rewind(List.of(statement))
                : this;
    }

    public Schemas withFilter(TableFilter filter) {
        return filter.equals(known.filter) ? this : new Schemas(known.copy(filter, known.nameCase));
    }

    /**
     * Follows a statement, for a caller that reads only the DDL of a log. Text that cannot be read
     * makes the tables that it names unknown.
     */
    public Applied apply(Statement statement) {
        return apply(statement, false);
    }

    /**
     * Follows a statement, and notes a new table as empty, so that DDL on it counts as harmless.
     * The caller must report every later table map to {@link #withRowsIn}.
     */
    public Applied applyWatchingRows(Statement statement) {
        return apply(statement, true);
    }

    private Applied apply(Statement statement, boolean rowsAreWatched) {
        Command command = statement.command();
        if (command instanceof Command.None) {
            return new Applied(this, List.of());
        }
        boolean fillsEmptyTable =
                command instanceof Command.Write write
                        && write.targets().stream().anyMatch(t -> countsAsEmpty(t.table()));
        Knowledge next = statement.isDdl() || fillsEmptyTable ? known.copy() : known;
        List<Effect> effects = Forward.apply(next, statement, rowsAreWatched);
        return new Applied(next == known ? this : of(next), effects);
    }

    /** Notes that a table may have rows. It is cheap enough to call for every table map. */
    public Schemas withRowsIn(TableId table) {
        if (!countsAsEmpty(table)) {
            return this;
        }
        Knowledge next = known.copy();
        next.setEmpty(table, false);
        return new Schemas(next);
    }

    private boolean countsAsEmpty(TableId table) {
        return !known.emptyTables.isEmpty()
                && known.emptyTables.containsKey(known.widestKey(table));
    }

    /** Forgets which tables are empty, for a reader that passes over rows. */
    public Schemas withoutEmptyTables() {
        if (known.emptyTables.isEmpty()) {
            return this;
        }
        Knowledge next = known.copy();
        next.emptyTables.clear();
        return new Schemas(next);
    }

    /** Returns what a statement needs and these definitions lack. */
    public StatementNeeds needsOf(Statement statement) {
        return new StatementNeeds(known, statement);
    }

    /**
     * Returns what was known before the statements ran, which are given in the log's order. A table
     * whose columns cannot be worked out exactly becomes unknown.
     */
    public Schemas rewind(List<Statement> since) {
        Knowledge before = known.copy();
        Rewind.undo(before, since);
        return of(before);
    }

    /** Takes from what another knows, at the same offset, all that this one lacks. */
    public Schemas fillFrom(Schemas other) {
        Knowledge theirs = other.withFilter(known.filter).known;
        Knowledge next =
                known.nameCase == Knowledge.NameCase.UNKNOWN
                        ? known.copy(known.filter, theirs.nameCase)
                        : known.copy();
        Map<TableId, Knowledge.Presence> marks = new HashMap<>(theirs.marks);
        next.marks.forEach(
                (id, presence) ->
                        marks.put(
                                id,
                                presence == Knowledge.Presence.UNSURE
                                        ? theirs.presence(id)
                                        : presence));
        theirs.databases.forEach(
                (name, database) -> next.databases.merge(next.key(name), database, Schemas::merge));
        theirs.definitions().filter(d -> next.definition(d.id()) == null).forEach(next::put);
        marks.keySet().removeIf(id -> next.definition(id) != null);
        marks.forEach(next::mark);
        theirs.copies.forEach(next.copies::putIfAbsent);
        theirs.vacated.forEach(next.vacated::putIfAbsent);
        return of(next);
    }

    private static Knowledge.Database merge(Knowledge.Database mine, Knowledge.Database theirs) {
        return new Knowledge.Database(
                mine.collation() != null ? mine.collation() : theirs.collation(),
                mine.complete() || theirs.complete());
    }

    private Schemas of(Knowledge next) {
        return next.sameAs(known) ? this : new Schemas(next);
    }

    public void writeTo(ByteBuilder out) {
        byte[] encoded = bytes;
        if (encoded == null) {
            encoded = KnowledgeCodec.encode(known);
            bytes = encoded;
        }
        out.bytes(encoded);
    }

    public static Schemas readFrom(ByteCursor in) {
        return new Schemas(KnowledgeCodec.decode(in));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Schemas that && known.sameAs(that.known));
    }

    @Override
    public int hashCode() {
        return known.captured.keySet().hashCode();
    }

    @Override
    public String toString() {
        return known.captured.size() + " tables matching " + known.filter;
    }
}
