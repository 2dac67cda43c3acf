package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.pipeline.schema.TableEvolver.Mode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;

/**
 * The events for a schema coordinator that has come an unknown part of the way from one version of
 * a table to another. The coordinator passes over an event whose effect it already has.
 *
 * <p>Usually the plain difference will do. But the coordinator knows columns only by name and type,
 * so it cannot recognize an event if a later one has changed the same column or used the same name.
 * Then every name in doubt is dropped, and its column is added anew.
 */
@Internal
public record RepeatedEvents(List<SchemaChangeEvent> events, Effect effect) {
    /** What the events do to a sink that already has some of the original ones. */
    public enum Effect {
        NONE,
        /** Some columns are added anew, and so lose their values. */
        LOSES_VALUES,
        /** A lenient sink drops nothing, and so might get a column a second time. */
        MAY_ADD_TWICE
    }

    public static RepeatedEvents between(
            TableId table, AnnouncedTable from, AnnouncedTable to, Mode mode) {
        List<SchemaChangeEvent> plain = SchemaEvents.between(table, from, to);
        if (!isInDoubt(from, to)) {
            return new RepeatedEvents(plain, Effect.NONE);
        }
        List<SchemaChangeEvent> events = new ArrayList<>();
        Effect effect;
        if (mode == Mode.LENIENT) {
            events.addAll(plain);
            effect = altersAddedColumn(from, to) ? Effect.MAY_ADD_TWICE : Effect.NONE;
        } else {
            AnnouncedTable kept =
                    from.withColumns(
                            from.columns().stream()
                                    .filter(column -> keepsName(column, to))
                                    .toList());
            namesInDoubt(from, to, kept)
                    .forEach(name -> events.add(SchemaEvents.dropOf(table, name)));
            events.addAll(SchemaEvents.between(table, kept, to));
            boolean addsAnew = mode == Mode.EXACT && kept.columns().size() < to.columns().size();
            effect = addsAnew ? Effect.LOSES_VALUES : Effect.NONE;
        }
        to.columns().stream()
                .filter(column -> hasTypeBack(column, from))
                .forEach(column -> events.add(SchemaEvents.retypeOf(table, column)));
        return new RepeatedEvents(events, effect);
    }

    /** One statement that did more than add is safe, unless it touched a column that was added. */
    private static boolean isInDoubt(AnnouncedTable from, AnnouncedTable to) {
        int alterations = to.alterations() - from.alterations();
        boolean dropsAddedColumn =
                addedSince(from, to).size() != to.nextColumnId() - from.nextColumnId();
        return from.givesNameAway(to)
                || alterations > 1
                || (alterations == 1 && (dropsAddedColumn || altersAddedColumn(from, to)));
    }

    private static boolean altersAddedColumn(AnnouncedTable from, AnnouncedTable to) {
        return addedSince(from, to).stream()
                .anyMatch(column -> column.namings() > 1 || column.retypings() > 0);
    }

    private static List<AnnouncedColumn> addedSince(AnnouncedTable from, AnnouncedTable to) {
        return to.columns().stream().filter(column -> from.withId(column.id()).isEmpty()).toList();
    }

    private static boolean keepsName(AnnouncedColumn column, AnnouncedTable later) {
        return later.withId(column.id())
                .filter(same -> same.namings() == column.namings())
                .isPresent();
    }

    /** The difference shows no event for such a column, but the sink may have the other type. */
    private static boolean hasTypeBack(AnnouncedColumn column, AnnouncedTable earlier) {
        return earlier.withId(column.id())
                .filter(same -> same.retypings() != column.retypings())
                .filter(same -> same.type().equals(column.type()))
                .isPresent();
    }

    /** The names that the table has had on the way, other than those of the kept columns. */
    private static Set<String> namesInDoubt(
            AnnouncedTable from, AnnouncedTable to, AnnouncedTable kept) {
        Set<String> names = new LinkedHashSet<>(from.toSchema().getColumnNames());
        to.formerNames().stream().skip(from.formerNames().size()).forEach(names::add);
        names.addAll(to.toSchema().getColumnNames());
        kept.columns().forEach(column -> names.remove(column.name()));
        return names;
    }
}
