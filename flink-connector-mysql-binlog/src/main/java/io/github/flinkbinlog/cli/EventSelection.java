package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventBody;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.ExecuteLoadQueryEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.NamePatterns;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** Picks events by type, database and table. */
final class EventSelection {
    private final Set<EventType> types = EnumSet.noneOf(EventType.class);
    private final TableOptions options;
    private final Predicate<String> databases;
    private final Predicate<String> tables;
    private final NamePatterns excluded;

    EventSelection(List<EventType> types, TableOptions options) {
        this.types.addAll(types);
        this.options = options;
        this.databases = options.databases();
        this.tables = options.tables();
        this.excluded = options.excluded();
    }

    boolean takesAll() {
        return types.isEmpty() && !limitsNames() && excluded.isEmpty();
    }

    private boolean limitsNames() {
        return options.limitsDatabases() || options.limitsTables();
    }

    /**
     * A statement counts as in its session's default database, and as in no table.
     *
     * @param table what a table map or rows event is about, if that is known
     */
    boolean takes(Event event, @Nullable TableMapEvent table) {
        if (!types.isEmpty() && !types.contains(event.type())) {
            return false;
        } else if (table != null && excluded.matches(table.database(), table.table())) {
            return false;
        } else if (!limitsNames()) {
            return true;
        } else if (table != null) {
            return databases.test(table.database()) && tables.test(table.table());
        }
        EventBody body =
                event.body() instanceof ExecuteLoadQueryEvent load ? load.query() : event.body();
        return body instanceof QueryEvent query
                && !options.limitsTables()
                && !(query.isBegin() || query.isCommit() || query.isRollback())
                && databases.test(query.database());
    }
}
