package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** The table definitions at one offset of the binlog, as far as they are known. Immutable. */
@Internal
public final class SchemaState {
    /** The type codes of a MariaDB sequence's columns: six BIGINT, a TINYINT and a BIGINT. */
    private static final List<Integer> SEQUENCE_TYPES = List.of(8, 8, 8, 8, 8, 8, 1, 8);

    private final MutableSchemaState known;
    @Nullable private volatile byte[] bytes;

    /** What is known after a statement, and what the statement did to captured tables. */
    public record Applied(SchemaState schemas, List<StatementEffect> effects) {}

    public SchemaState(MutableSchemaState known) {
        this.known = known;
    }

    public static SchemaState empty(TableFilter filter) {
        return new SchemaState(new MutableSchemaState(filter, MutableSchemaState.NameCase.UNKNOWN));
    }

    /** Returns a state that knows nothing at its own offset, only what holds at a later one. */
    public static SchemaState deferredTo(LaterDefinitions later) {
        SchemaState state = empty(later.schemas().filter());
        state.known.later = later;
        return state;
    }

    /** Returns null unless this state is {@linkplain #deferredTo deferred}. */
    public @Nullable LaterDefinitions later() {
        return known.later;
    }

    /** Ends a deferral, with the definitions that were found to hold at this state's offset. */
    public SchemaState settledBy(SchemaState found) {
        MutableSchemaState next = known.copy();
        next.later = null;
        return new SchemaState(next).fillFrom(found);
    }

    public TableFilter filter() {
        return known.filter;
    }

    /** Returns whether a table is known to exist, with or without a definition. */
    public boolean exists(TableId id) {
        return known.presence(id) == MutableSchemaState.Presence.PRESENT;
    }

    /** Returns whether a table is known to have no rows. */
    public boolean isEmpty(TableId id) {
        return known.isEmpty(id);
    }

    /** Returns a name in the form that effects and definitions have it in. */
    public TableId key(TableId id) {
        return known.key(id);
    }

    /** Returns what a statement that comes next does to the columns of a table. */
    public ColumnLineage lineage(Statement statement, TableId id) {
        return ColumnLineage.of(known, statement, known.key(id));
    }

    /** Returns whether the server is known to ignore the case of table names. */
    public boolean foldsNames() {
        return known.nameCase == MutableSchemaState.NameCase.FOLDED;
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
                && (known.presence(id) == MutableSchemaState.Presence.ABSENT || mayHide(id))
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
        return known.nameCase != MutableSchemaState.NameCase.UNKNOWN
                && known.presence(id) == MutableSchemaState.Presence.UNSURE
                && !known.marks.containsKey(known.key(id));
    }

    /** Notes that these tables exist, for those that {@link #mayHide}. */
    public SchemaState withExisting(List<TableId> tables) {
        MutableSchemaState next = known.copy();
        tables.stream()
                .filter(this::mayHide)
                .forEach(id -> next.mark(id, MutableSchemaState.Presence.PRESENT));
        return of(next);
    }

    /** Returns the captured tables whose definitions are known, in the order of their names. */
    public List<TableDefinition> captured() {
        return known.captured.values().stream()
                .sorted(Comparator.comparing(TableDefinition::id))
                .toList();
    }

    /** Returns whether each captured table has a definition, or is known not to exist. */
    public boolean knowsAllCaptured() {
        return known.marks.values().stream().allMatch(MutableSchemaState.Presence.ABSENT::equals)
                && known.databases.entrySet().stream()
                        .allMatch(
                                database ->
                                        database.getValue().complete()
                                                || !known.filter.matchesDatabase(
                                                        database.getKey()));
    }

    /** Returns the captured tables that exist or may exist, with a known definition or without. */
    public List<TableId> capturedNames() {
        return Stream.of(known.captured, known.marks, known.vacated)
                .flatMap(tables -> tables.keySet().stream())
                .distinct()
                .filter(
                        id ->
                                known.presence(id) != MutableSchemaState.Presence.ABSENT
                                        || awaitsSwap(id))
                .sorted()
                .toList();
    }

    /** Returns whether a table has made way for a copy that has not yet taken its place. */
    public boolean awaitsSwap(TableId id) {
        return known.vacated.containsKey(known.key(id));
    }

    /** Returns the known tables that the filter leaves out as copies of online schema changes. */
    public List<TableId> workingCopies() {
        return known.others.keySet().stream().filter(known.filter::isWorkingCopy).toList();
    }

    /**
     * Adds or replaces a definition. A definition without column names only records that the table
     * exists.
     */
    public SchemaState with(TableDefinition definition) {
        if (definition.equals(definition(definition.id()))) {
            return this;
        }
        MutableSchemaState next = known.copy();
        if (definition.named()) {
            next.put(definition);
        } else {
            next.mark(definition.id(), MutableSchemaState.Presence.PRESENT);
        }
        return of(next);
    }

    /** Makes one table unknown. */
    public SchemaState without(TableId id) {
        MutableSchemaState next = known.copy();
        next.mark(id, MutableSchemaState.Presence.UNSURE);
        return of(next);
    }

    /** Keeps only the filter and the server's rule for comparing names. */
    SchemaState withoutTables() {
        return new SchemaState(new MutableSchemaState(known.filter, known.nameCase));
    }

    /**
     * Keeps the filter, the server's rule for comparing names, and the databases' default
     * collations.
     */
    public SchemaState withOnlyDatabaseDefaults() {
        MutableSchemaState next = withoutTables().known;
        known.databases.forEach((name, database) -> next.setCollation(name, database.collation()));
        return new SchemaState(next);
    }

    /** Forgets a database's default collation if the statement sets it. */
    public SchemaState withoutDefaultSetBy(Statement statement) {
        return statement.command() instanceof ParsedStatement.AlterDatabase
                ? rewind(List.of(statement))
                : this;
    }

    public SchemaState withFilter(TableFilter filter) {
        return filter.equals(known.filter)
                ? this
                : new SchemaState(known.copy(filter, known.nameCase));
    }

    /**
     * Applies a statement, for a caller that reads only the DDL of a log. Text that cannot be read
     * makes the tables that it names unknown.
     */
    public Applied apply(Statement statement) {
        return apply(statement, false);
    }

    /**
     * Applies a statement, and notes a new table as empty, so that DDL on it counts as harmless.
     * The caller must report every later table map to {@link #withRowsIn}.
     */
    public Applied applyWatchingRows(Statement statement) {
        return apply(statement, true);
    }

    private Applied apply(Statement statement, boolean rowsAreWatched) {
        ParsedStatement command = statement.command();
        if (command instanceof ParsedStatement.None) {
            return new Applied(this, List.of());
        }
        boolean fillsEmptyTable =
                command instanceof ParsedStatement.Write write
                        && write.targets().stream().anyMatch(t -> countsAsEmpty(t.table()));
        MutableSchemaState next = statement.isDdl() || fillsEmptyTable ? known.copy() : known;
        List<StatementEffect> effects = DdlApplier.apply(next, statement, rowsAreWatched);
        return new Applied(next == known ? this : of(next), effects);
    }

    /** Notes that a table may have rows. It is cheap enough to call for every table map. */
    public SchemaState withRowsIn(TableId table) {
        if (!countsAsEmpty(table)) {
            return this;
        }
        MutableSchemaState next = known.copy();
        next.setEmpty(table, false);
        return new SchemaState(next);
    }

    private boolean countsAsEmpty(TableId table) {
        return !known.emptyTables.isEmpty()
                && known.emptyTables.containsKey(known.widestKey(table));
    }

    /** Forgets which tables are empty, for a reader that skips rows. */
    public SchemaState withoutEmptyTables() {
        if (known.emptyTables.isEmpty()) {
            return this;
        }
        MutableSchemaState next = known.copy();
        next.emptyTables.clear();
        return new SchemaState(next);
    }

    /** Returns what should be looked up before a statement is applied to this state. */
    public StatementNeeds needsOf(Statement statement) {
        return new StatementNeeds(known, statement);
    }

    /**
     * Returns what was known before the statements ran, which are given in the log's order. A table
     * whose columns cannot be worked out exactly becomes unknown.
     */
    public SchemaState rewind(List<Statement> since) {
        MutableSchemaState before = known.copy();
        DdlReverter.undo(before, since);
        return of(before);
    }

    /** Fills the gaps in this state from another state of the same offset. */
    public SchemaState fillFrom(SchemaState other) {
        MutableSchemaState theirs = other.withFilter(known.filter).known;
        MutableSchemaState next =
                known.nameCase == MutableSchemaState.NameCase.UNKNOWN
                        ? known.copy(known.filter, theirs.nameCase)
                        : known.copy();
        Map<TableId, MutableSchemaState.Presence> marks = new HashMap<>(theirs.marks);
        next.marks.forEach(
                (id, presence) ->
                        marks.put(
                                id,
                                presence == MutableSchemaState.Presence.UNSURE
                                        ? theirs.presence(id)
                                        : presence));
        theirs.databases.forEach(
                (name, database) ->
                        next.databases.merge(next.key(name), database, SchemaState::merge));
        theirs.definitions().filter(d -> next.definition(d.id()) == null).forEach(next::put);
        marks.keySet().removeIf(id -> next.definition(id) != null);
        marks.forEach(next::mark);
        theirs.copies.forEach(next.copies::putIfAbsent);
        theirs.vacated.forEach(next.vacated::putIfAbsent);
        return of(next);
    }

    private static MutableSchemaState.Database merge(
            MutableSchemaState.Database mine, MutableSchemaState.Database theirs) {
        return new MutableSchemaState.Database(
                mine.collation() != null ? mine.collation() : theirs.collation(),
                mine.complete() || theirs.complete());
    }

    private SchemaState of(MutableSchemaState next) {
        return next.sameAs(known) ? this : new SchemaState(next);
    }

    public void writeTo(ByteBuilder out) {
        byte[] encoded = bytes;
        if (encoded == null) {
            encoded = SchemaStateCodec.encode(known);
            bytes = encoded;
        }
        out.bytes(encoded);
    }

    public static SchemaState readFrom(ByteCursor in) {
        return new SchemaState(SchemaStateCodec.decode(in));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof SchemaState that && known.sameAs(that.known));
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
