package io.github.flinkbinlog.reread;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import io.github.flinkbinlog.schema.catalog.ForeignKeyReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The foreign keys along which a change can reach a captured table without being logged, through
 * any number of tables, captured or not. Names are compared in lower case, which at worst costs a
 * needless comparison. Immutable.
 */
@Internal
public final class CascadeGraph {
    private final TableFilter captured;
    private final List<CascadingForeignKey> keys;
    private final Map<TableId, List<CascadingForeignKey>> byParent;

    /** That a key has acted: it has deleted rows of its table, or else changed its columns. */
    private record Step(CascadingForeignKey key, boolean deletes) {}

    public CascadeGraph(TableFilter captured, List<CascadingForeignKey> keys) {
        this.captured = captured;
        this.keys = List.copyOf(keys);
        byParent = keys.stream().collect(Collectors.groupingBy(key -> key.parent().lowerCase()));
    }

    /** The graph as the server has it now. */
    public static CascadeGraph load(ForeignKeyReader server, TableFilter captured)
            throws IOException {
        return new CascadeGraph(captured, List.of())
                .withAncestors(server.of(captured), server, Set.of());
    }

    /** This graph, with the present keys of some tables that DDL has touched. */
    public CascadeGraph reload(ForeignKeyReader server, Set<TableId> altered) throws IOException {
        // A key follows its parent to a new name.
        Set<TableId> stale = new LinkedHashSet<>(altered);
        altered.forEach(table -> keysTo(table).forEach(key -> stale.add(key.table())));
        List<CascadingForeignKey> own = new ArrayList<>(keys);
        own.removeIf(key -> stale.contains(key.table()) || !captured.matches(key.table()));
        for (TableId table : stale) {
            own.addAll(captured.matches(table) ? server.of(table) : List.of());
        }
        return withAncestors(own, server, stale);
    }

    private CascadeGraph withAncestors(
            List<CascadingForeignKey> own, ForeignKeyReader server, Set<TableId> stale)
            throws IOException {
        List<CascadingForeignKey> all = new ArrayList<>(own);
        Set<TableId> seen = new HashSet<>();
        for (int i = 0; i < all.size(); i++) {
            TableId parent = all.get(i).parent();
            if (!captured.matches(parent) && seen.add(parent)) {
                boolean known = isParent(parent) && !stale.contains(parent);
                all.addAll(
                        known
                                ? keys.stream().filter(key -> key.table().equals(parent)).toList()
                                : server.of(parent));
            }
        }
        return new CascadeGraph(captured, all);
    }

    public List<CascadingForeignKey> keys() {
        return keys;
    }

    /** The parents that the stream has to see although they are not captured. */
    public Set<TableId> uncapturedParents() {
        return byParent.keySet().stream()
                .filter(table -> !captured.matches(table))
                .collect(Collectors.toSet());
    }

    /** The captured tables that the keys which a later graph lacks could have changed. */
    public Set<TableId> reachedByKeysMissingFrom(CascadeGraph later) {
        Set<CascadingForeignKey> kept = new HashSet<>(later.keys);
        return reached(
                keys.stream().filter(key -> !kept.contains(key)).flatMap(CascadeGraph::allSteps));
    }

    boolean isParent(TableId table) {
        return byParent.containsKey(table.lowerCase());
    }

    List<CascadingForeignKey> keysTo(TableId parent) {
        return byParent.getOrDefault(parent.lowerCase(), List.of());
    }

    /** The captured tables that any change to a table can reach. */
    Set<TableId> reachedFrom(TableId parent) {
        return reached(keysTo(parent).stream().flatMap(CascadeGraph::allSteps));
    }

    Set<TableId> reachedByDelete(TableId parent) {
        return reached(afterDelete(parent));
    }

    /** The captured tables that a new value in the columns which a key refers to can reach. */
    Set<TableId> reachedByUpdate(CascadingForeignKey key) {
        return reached(afterUpdate(Stream.of(key)));
    }

    private static Stream<Step> allSteps(CascadingForeignKey key) {
        return Stream.of(new Step(key, true), new Step(key, false));
    }

    private Stream<Step> afterDelete(TableId parent) {
        return keysTo(parent).stream()
                .filter(key -> key.onDelete() != CascadingForeignKey.Action.NONE)
                .map(key -> new Step(key, key.onDelete() == CascadingForeignKey.Action.CASCADE));
    }

    private static Stream<Step> afterUpdate(Stream<CascadingForeignKey> keys) {
        return keys.filter(key -> key.onUpdate() != CascadingForeignKey.Action.NONE)
                .map(key -> new Step(key, false));
    }

    private Set<TableId> reached(Stream<Step> first) {
        Deque<Step> open = first.collect(Collectors.toCollection(ArrayDeque::new));
        Set<Step> taken = new HashSet<>();
        while (!open.isEmpty()) {
            Step step = open.remove();
            if (taken.add(step)) {
                CascadingForeignKey key = step.key();
                Stream<Step> next =
                        step.deletes()
                                ? afterDelete(key.table())
                                : afterUpdate(
                                        keysTo(key.table()).stream()
                                                .filter(
                                                        child ->
                                                                overlap(
                                                                        child.parentColumns(),
                                                                        key.columns())));
                next.forEach(open::add);
            }
        }
        return taken.stream()
                .map(step -> step.key().table())
                .filter(captured::matches)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static boolean overlap(List<String> some, List<String> others) {
        return some.stream().anyMatch(column -> others.stream().anyMatch(column::equalsIgnoreCase));
    }
}
