package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.pipeline.schema.TableEvolver.Mode;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Decides which of the server's columns fills each of the pipeline's columns after a change. It
 * applies a few rules in turn, and a column keeps the partner that the earliest rule gave it.
 */
final class ColumnMatcher {
    private final AnnouncedTable old;
    private final AnnouncedTable wanted;
    private final ColumnLineage lineage;
    private final Map<Integer, AnnouncedColumn> successors = new HashMap<>();

    private ColumnMatcher(AnnouncedTable old, AnnouncedTable wanted, ColumnLineage lineage) {
        this.old = old;
        this.wanted = wanted;
        this.lineage = lineage;
    }

    /** Returns the wanted columns that continue an old one, by the id of that old column. */
    static Map<Integer, AnnouncedColumn> successors(
            AnnouncedTable old, AnnouncedTable wanted, ColumnLineage lineage, Mode mode) {
        ColumnMatcher matcher = new ColumnMatcher(old, wanted, lineage);
        if (mode == Mode.LENIENT) {
            // The sink renames nothing, so the name decides where a value goes. Only the key
            // follows a renamed column, since it must keep its values.
            matcher.pair(column -> matcher.byLineage(column).filter(old::isKey));
            matcher.pair(column -> matcher.byName(column).filter(old::isKey));
            matcher.pair(column -> old.named(old.freeName(column.name())));
        } else {
            // A column stays the same column through a rename.
            matcher.pair(matcher::byLineage);
            // No event may drop a key column, or any column of a frozen table. If the server has
            // put a new column in the place of such a one, that fills it from now on.
            matcher.pair(
                    column ->
                            matcher.byName(column)
                                    .filter(kept -> old.isKey(kept) || mode == Mode.FROZEN));
        }
        return matcher.successors;
    }

    /** Finds the pipeline's column that the server's column filled before the change. */
    private Optional<AnnouncedColumn> byLineage(AnnouncedColumn column) {
        return old.filledBy(lineage.originOf(column.source()));
    }

    private Optional<AnnouncedColumn> byName(AnnouncedColumn column) {
        return old.named(column.name());
    }

    /** Pairs each wanted column with the old one that the rule finds, if neither is taken. */
    private void pair(Function<AnnouncedColumn, Optional<AnnouncedColumn>> rule) {
        for (AnnouncedColumn column : wanted.columns()) {
            if (!successors.containsValue(column)) {
                rule.apply(column).ifPresent(found -> successors.putIfAbsent(found.id(), column));
            }
        }
    }
}
