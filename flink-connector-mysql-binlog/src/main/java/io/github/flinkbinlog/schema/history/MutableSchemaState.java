package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** What is known of a server's tables at one offset: the mutable twin of {@link SchemaState}. */
@Internal
public final class MutableSchemaState {
    /**
     * The most entries that are kept of each kind: uncaptured tables, absent tables and temporary
     * tables.
     */
    static final int LIMIT = 1000;

    /**
     * How the server compares table names ({@code lower_case_table_names}). Unknown when reading
     * files.
     */
    public enum NameCase {
        UNKNOWN,
        EXACT,
        FOLDED
    }

    /** Whether a table exists. */
    enum Presence {
        PRESENT,
        ABSENT,
        UNSURE
    }

    /** A database's default collation, and whether every captured table in it is listed here. */
    public record Database(@Nullable Collation collation, boolean complete) {}

    /** A temporary table, which hides the real one of its name from one session. */
    record Temporary(long threadId, TableId table) {}

    /**
     * A captured table as it was when it was renamed or dropped to make way for the copy of an
     * online schema change.
     *
     * @param aside the name that it was renamed to, or null if it was dropped
     */
    record Vacated(@Nullable TableStructure layout, boolean wasEmpty, @Nullable TableId aside) {}

    final TableFilter filter;
    final NameCase nameCase;
    final Map<TableId, TableDefinition> captured = new HashMap<>();

    /**
     * Uncaptured tables, which may later be renamed or copied to a captured name. The least
     * recently changed comes first.
     */
    final Map<TableId, TableDefinition> others = new LinkedHashMap<>();

    /**
     * Whether a captured table with no definition exists, where {@link Database#complete} alone
     * would give the wrong answer.
     */
    final Map<TableId, Presence> marks = new HashMap<>();

    public final Map<String, Database> databases = new HashMap<>();
    final Set<Temporary> temporaries = new LinkedHashSet<>();

    /** The copies of online schema changes whose CREATE was read, the oldest first. */
    final Map<TableId, CopyHistory> copies = new LinkedHashMap<>();

    final Map<TableId, Vacated> vacated = new HashMap<>();

    /** Tables that are known to have no rows, each under its {@link #widestKey}. */
    final Map<TableId, TableId> emptyTables = new HashMap<>();

    /** Not null while the look-up of the definitions is put off. */
    @Nullable LaterDefinitions later;

    public MutableSchemaState(TableFilter filter, NameCase nameCase) {
        this.filter = filter;
        this.nameCase = nameCase;
    }

    MutableSchemaState copy() {
        MutableSchemaState copy = new MutableSchemaState(filter, nameCase);
        copy.captured.putAll(captured);
        copy.others.putAll(others);
        copy.marks.putAll(marks);
        copy.databases.putAll(databases);
        copy.copies.putAll(copies);
        copy.vacated.putAll(vacated);
        copy.emptyTables.putAll(emptyTables);
        copy.temporaries.addAll(temporaries);
        copy.later = later;
        return copy;
    }

    /** Returns a copy under another filter or another {@link NameCase}. */
    MutableSchemaState copy(TableFilter newFilter, NameCase newCase) {
        MutableSchemaState copy = new MutableSchemaState(newFilter, newCase);
        boolean same = newFilter.equals(filter);
        databases.forEach(
                (name, known) ->
                        copy.databases.put(
                                copy.key(name),
                                new Database(known.collation(), same && known.complete())));
        definitions().forEach(copy::put);
        marks.forEach((id, presence) -> copy.mark(id, presence));
        copies.forEach((id, history) -> copy.copies.put(copy.key(id), history));
        vacated.forEach((id, original) -> copy.vacated.put(copy.key(id), original));
        emptyTables.values().forEach(id -> copy.setEmpty(id, true));
        copy.temporaries.addAll(temporaries);
        copy.later = later;
        return copy;
    }

    TableId key(TableId id) {
        return nameCase == NameCase.FOLDED ? id.lowerCase() : id;
    }

    public String key(String database) {
        return nameCase == NameCase.FOLDED ? database.toLowerCase(Locale.ROOT) : database;
    }

    /** A key that is the same for all the spellings that may mean one table. */
    TableId widestKey(TableId id) {
        return nameCase == NameCase.EXACT ? id : id.lowerCase();
    }

    boolean isEmpty(TableId id) {
        return key(id).equals(emptyTables.get(widestKey(id)));
    }

    /** Notes that a table has no rows, or that it may have some. */
    void setEmpty(TableId id, boolean empty) {
        if (empty && isTracked(key(id))) {
            emptyTables.put(widestKey(id), key(id));
        } else {
            emptyTables.remove(widestKey(id));
        }
    }

    /** Only tables that are remembered anyway can be known as empty, which bounds the state. */
    private boolean isTracked(TableId key) {
        return filter.matches(key) || others.containsKey(key) || copies.containsKey(key);
    }

    void putCopy(TableId key, CopyHistory history) {
        copies.put(key, history);
        if (copies.size() > LIMIT) {
            mark(copies.keySet().iterator().next(), Presence.UNSURE);
        }
    }

    Stream<TableDefinition> definitions() {
        return Stream.concat(captured.values().stream(), others.values().stream());
    }

    @Nullable
    TableDefinition definition(TableId id) {
        TableDefinition definition = captured.get(key(id));
        return definition != null ? definition : others.get(key(id));
    }

    @Nullable
    TableStructure layout(TableId id) {
        TableDefinition definition = definition(id);
        return definition == null ? null : definition.layout();
    }

    Presence presence(TableId id) {
        if (definition(id) != null) {
            return Presence.PRESENT;
        }
        return marks.getOrDefault(key(id), unmarked(id));
    }

    private Presence unmarked(TableId id) {
        Database database = databases.get(key(id.database()));
        boolean complete = database != null && database.complete() && filter.matches(id);
        return complete ? Presence.ABSENT : Presence.UNSURE;
    }

    @Nullable
    Collation collation(String database) {
        Database known = databases.get(key(database));
        return known == null ? null : known.collation();
    }

    void setCollation(String database, @Nullable Collation collation) {
        Database known = databases.get(key(database));
        databases.put(key(database), new Database(collation, known != null && known.complete()));
    }

    void put(TableDefinition definition) {
        TableId key = key(definition.id());
        marks.remove(key);
        if (filter.matches(key)) {
            captured.put(key, definition);
            return;
        }
        others.remove(key);
        others.put(key, definition);
        if (others.size() > LIMIT) {
            // An online schema change can run for days with no DDL on its copy.
            mark(
                    others.keySet().stream()
                            .filter(id -> !filter.isWorkingCopy(id) && !copies.containsKey(id))
                            .findFirst()
                            .orElse(others.keySet().iterator().next()),
                    Presence.UNSURE);
        }
    }

    /** Notes that a table exists, with this structure or, if that is null, with an unknown one. */
    public void put(TableId id, @Nullable TableStructure layout) {
        if (layout == null) {
            mark(id, Presence.PRESENT);
        } else {
            put(new TableDefinition(key(id), layout, true));
        }
    }

    /** Forgets a table's definition, and notes whether the table exists. */
    void mark(TableId id, Presence presence) {
        TableId key = key(id);
        captured.remove(key);
        others.remove(key);
        marks.remove(key);
        if (presence != Presence.PRESENT) {
            copies.remove(key);
        }
        setEmpty(key, presence == Presence.PRESENT && isEmpty(key));
        boolean needed = presence != Presence.ABSENT || marks.size() < LIMIT;
        if (needed && presence != unmarked(key) && filter.matches(key)) {
            marks.put(key, presence);
        }
    }

    /** Forgets the tables that DDL on this name may have meant, if the server ignores case. */
    void doubtOtherSpellings(TableId id) {
        if (nameCase == NameCase.UNKNOWN && definition(id) == null) {
            definitions()
                    .map(TableDefinition::id)
                    .filter(other -> other.table().equalsIgnoreCase(id.table()))
                    .filter(other -> other.database().equalsIgnoreCase(id.database()))
                    .toList()
                    .forEach(other -> mark(other, Presence.UNSURE));
        }
    }

    /** Forgets a database, and returns the captured tables that it is known to have contained. */
    List<TableId> removeDatabase(String name) {
        Predicate<TableId> inside = id -> id.database().equals(key(name));
        List<TableId> held =
                Stream.concat(captured.keySet().stream(), marks.keySet().stream())
                        .filter(inside)
                        .filter(id -> presence(id) == Presence.PRESENT)
                        .sorted()
                        .toList();
        captured.keySet().removeIf(inside);
        others.keySet().removeIf(inside);
        marks.keySet().removeIf(inside);
        copies.keySet().removeIf(inside);
        vacated.keySet().removeIf(inside);
        emptyTables.values().removeIf(id -> id.database().equalsIgnoreCase(name));
        databases.remove(key(name));
        return held;
    }

    boolean sameAs(MutableSchemaState other) {
        return filter.equals(other.filter)
                && nameCase == other.nameCase
                && captured.equals(other.captured)
                && others.equals(other.others)
                && marks.equals(other.marks)
                && copies.equals(other.copies)
                && vacated.equals(other.vacated)
                && emptyTables.equals(other.emptyTables)
                && databases.equals(other.databases)
                && temporaries.equals(other.temporaries)
                && Objects.equals(later, other.later);
    }
}
