package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.cli.input.EventTypes;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventBody;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.ExecuteLoadQueryEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.TableId;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** Picks events by type, database and table. */
final class EventSelection {
    private final Set<EventType> types = EnumSet.noneOf(EventType.class);
    private final Set<EventType> seen = EnumSet.noneOf(EventType.class);
    private final TableSelection names;
    private final Predicate<TableId> selected;
    private final NamePatterns excluded;

    EventSelection(List<EventTypes> types, TableSelection names, NamePatterns excluded) {
        types.forEach(family -> this.types.addAll(family.types()));
        this.names = names;
        this.selected = names.toPredicate();
        this.excluded = excluded;
    }

    boolean picksTypes() {
        return !types.isEmpty();
    }

    /** Whether it needs to know the table of each rows event. */
    boolean picksTables() {
        return names.limitsNames() || !excluded.isEmpty();
    }

    /** Whether any event of a transaction was offered. */
    boolean sawTransaction() {
        return !seen.stream().allMatch(EventType::isAboutTheLog);
    }

    /** Why none of the events that were offered was taken. */
    String whyNone() {
        return !types.isEmpty() && Collections.disjoint(types, seen)
                ? "no event in the range has that --type; there are " + seen
                : "no event in the range is about the selected tables"
                        + (excluded.isEmpty() ? "" : ", apart from those of --exclude");
    }

    /**
     * A statement counts as in its session's default database, and as in no table.
     *
     * @param table what a table map or rows event is about, if that is known
     */
    boolean takes(Event event, @Nullable TableMapEvent table) {
        seen.add(event.type());
        if (!types.isEmpty() && !types.contains(event.type())) {
            return false;
        } else if (table != null && excluded.matches(table.database(), table.table())) {
            return false;
        } else if (!names.limitsNames()) {
            return true;
        } else if (table != null) {
            return selected.test(new TableId(table.database(), table.table()));
        }
        EventBody body =
                event.body() instanceof ExecuteLoadQueryEvent load ? load.query() : event.body();
        return body instanceof QueryEvent query
                && names.tables().isEmpty()
                && !(query.isBegin() || query.isCommit() || query.isRollback())
                && selected.test(new TableId(query.database(), ""));
    }
}
