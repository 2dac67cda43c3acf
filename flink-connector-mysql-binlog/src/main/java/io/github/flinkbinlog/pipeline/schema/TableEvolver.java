package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Works out what the pipeline's table becomes when the server's changes. Columns keep their order
 * and the key keeps its names, because no event can change either.
 */
@Internal
public final class TableEvolver {
    /** How far the pipeline's tables follow the server's. */
    public enum Mode {
        /** The sink applies every event. */
        EXACT,
        /** The sink keeps each column that it ever had, so it cannot take a name a second time. */
        LENIENT,
        /** The events are sent, but the sink applies none. */
        IGNORED,
        /** No event is sent after a table's first. */
        FROZEN
    }

    private final AnnouncedTable old;
    private final AnnouncedTable wanted;
    private final Mode mode;

    /** The wanted columns that continue an old one, by that one's id. */
    private final Map<Integer, AnnouncedColumn> successors = new HashMap<>();

    private TableEvolver(AnnouncedTable old, AnnouncedTable wanted, Mode mode) {
        this.old = old;
        this.wanted = wanted;
        this.mode = mode;
    }

    /**
     * @param wanted the server's table, as it would be announced if it were new
     */
    public static AnnouncedTable evolve(
            AnnouncedTable old, AnnouncedTable wanted, ColumnLineage lineage, Mode mode) {
        TableEvolver evolver = new TableEvolver(old, wanted, mode);
        evolver.match(lineage);
        return evolver.result();
    }

    private void match(ColumnLineage lineage) {
        // A key column goes first, so that it keeps its values whatever takes its name.
        for (AnnouncedColumn column : wanted.columns()) {
            pair(old.filledBy(lineage.originOf(column.source())).filter(this::isKey), column);
        }
        for (AnnouncedColumn column : wanted.columns()) {
            pair(old.named(column.name()).filter(same -> mode == Mode.LENIENT), column);
        }
        for (AnnouncedColumn column : wanted.columns()) {
            String origin = lineage.originOf(column.source());
            pair(old.filledBy(origin).filter(same -> !origin.isEmpty()), column);
        }
        for (AnnouncedColumn column : wanted.columns()) {
            pair(
                    old.named(column.name()).filter(same -> isKey(same) || mode == Mode.FROZEN),
                    column);
        }
    }

    private void pair(Optional<AnnouncedColumn> predecessor, AnnouncedColumn column) {
        if (predecessor.isPresent()
                && !successors.containsValue(column)
                && (isKey(predecessor.get()) || !old.hadName(column.name()))) {
            successors.putIfAbsent(predecessor.get().id(), column);
        }
    }

    private boolean isKey(AnnouncedColumn column) {
        return old.key().contains(column.name());
    }

    private AnnouncedTable result() {
        List<AnnouncedColumn> columns = new ArrayList<>();
        for (AnnouncedColumn column : old.columns()) {
            AnnouncedColumn successor = successors.get(column.id());
            if (successor != null) {
                columns.add(continued(column, successor));
            } else if (mode == Mode.FROZEN || isKey(column)) {
                columns.add(column.withSource("", column.type()));
            }
        }
        int nextId = old.nextColumnId();
        int place = 0;
        for (AnnouncedColumn column : wanted.columns()) {
            if (mode != Mode.FROZEN && !successors.containsValue(column)) {
                columns.add(
                        old.hadName(column.name()) ? columns.size() : place,
                        column.withId(nextId++)
                                .withName(freeName(column))
                                .withSource(column.source(), typeAsAdded(column)));
            }
            place =
                    columns.stream().map(AnnouncedColumn::source).toList().indexOf(column.source())
                            + 1;
        }
        List<String> names = columns.stream().map(AnnouncedColumn::name).toList();
        List<String> formerNames =
                Stream.concat(
                                old.formerNames().stream(),
                                old.columns().stream().map(AnnouncedColumn::name))
                        .filter(
                                name ->
                                        mode == Mode.LENIENT
                                                && names.stream().noneMatch(name::equalsIgnoreCase))
                        .toList();
        return new AnnouncedTable(
                List.copyOf(columns),
                old.key(),
                old.comment(),
                nextId,
                formerNames,
                false,
                old.alterations());
    }

    private AnnouncedColumn continued(AnnouncedColumn column, AnnouncedColumn successor) {
        boolean keepsName =
                mode == Mode.FROZEN
                        || isKey(column)
                        || (mode == Mode.LENIENT
                                && column.name().equalsIgnoreCase(successor.name()));
        return column.withSource(successor.source(), typeAsContinued(column, successor))
                .withName(keepsName ? column.name() : freeName(successor));
    }

    private FieldType typeAsContinued(AnnouncedColumn column, AnnouncedColumn successor) {
        // The runtime fills in NULL where it cannot convert to the sink's type. A key must not be.
        if (mode == Mode.FROZEN
                || (mode == Mode.IGNORED && isKey(column) && !column.type().isText())) {
            return column.type();
        }
        boolean isUnchanged =
                column.name().equals(successor.name()) && column.type().equals(successor.type());
        return isUnchanged ? column.type() : typeAsAdded(successor);
    }

    /**
     * A lenient sink adds every column as nullable. The runtime cannot convert an array to that
     * type, and would fill in NULL.
     */
    private FieldType typeAsAdded(AnnouncedColumn column) {
        return mode == Mode.LENIENT && column.type().isArray()
                ? column.type().asNullable()
                : column.type();
    }

    /** A renamed key column still has its old name here, which the server may give to another. */
    private String freeName(AnnouncedColumn column) {
        return old.named(column.name()).filter(this::isKey).isPresent()
                ? column.name() + "_"
                : column.name();
    }
}
