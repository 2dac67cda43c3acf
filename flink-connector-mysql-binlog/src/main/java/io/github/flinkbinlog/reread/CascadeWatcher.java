package io.github.flinkbinlog.reread;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.row.LoggedRow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Asks for a comparison of each captured table that a logged change to a parent table may have
 * reached through foreign keys. The changes of parents that are not captured go no further.
 */
@Internal
public final class CascadeWatcher implements ChangeHandler {
    /** A key that DDL adds or drops may have acted and gone again before the server is asked. */
    private static final Pattern MAY_CHANGE_KEYS =
            Pattern.compile(
                    "(?is)\\bDROP\\b.*\\b(FOREIGN|CONSTRAINT)\\b|\\bREFERENCES\\b.*\\b(CASCADE|SET\\s+NULL)\\b");

    /** What the watcher needs to know, and where its findings go. */
    public interface Context {
        CascadeGraph graph();

        /** Whether a table's definition at the stream's offset is known. */
        boolean isDefined(TableId table);

        /** DDL has touched a table, so its keys have to be read anew. */
        void altered(TableId table);
    }

    /** What has been worked out for one table under one graph. */
    private static final class Route {
        private final boolean captured;
        private final String cause;
        private final Set<TableId> onDelete;
        private final Map<List<String>, Set<TableId>> onUpdate = new HashMap<>();

        Route(TableId table, boolean captured, CascadeGraph graph) {
            this.captured = captured;
            cause = "a cascade from " + table;
            onDelete = graph.reachedByDelete(table);
            graph.keysTo(table)
                    .forEach(
                            key ->
                                    onUpdate.computeIfAbsent(
                                                    key.parentColumns(), columns -> new TreeSet<>())
                                            .addAll(graph.reachedByUpdate(key)));
            onUpdate.values().removeIf(Set::isEmpty);
        }

        boolean leadsAnywhere() {
            return !onDelete.isEmpty() || !onUpdate.isEmpty();
        }
    }

    private final TableFilter captured;
    private final Context context;
    private final RereadQueue queue;
    private final ChangeHandler next;
    private final Map<TableId, Route> routes = new HashMap<>();
    private @Nullable CascadeGraph graph;

    /** The definition and the route of the latest row, which the next one mostly shares. */
    private @Nullable TableDefinition lastTable;

    private @Nullable Route lastRoute;

    public CascadeWatcher(
            TableFilter captured, Context context, RereadQueue queue, ChangeHandler next) {
        this.captured = captured;
        this.context = context;
        this.queue = queue;
        this.next = next;
    }

    private Route routeOf(TableId table) {
        CascadeGraph present = context.graph();
        if (present != graph) {
            graph = present;
            routes.clear();
        }
        return routes.computeIfAbsent(table, id -> new Route(id, captured.matches(id), present));
    }

    @Override
    public boolean wants(TableId table, Transaction transaction) {
        Route found = routeOf(table);
        lastTable = null;
        if (found.captured && next.wants(table, transaction)) {
            return true;
        } else if (found.leadsAnywhere() && !context.isDefined(table)) {
            // The rows cannot be read, so any of them may be a delete.
            compare(context.graph().reachedFrom(table), found.cause);
            return false;
        }
        return found.leadsAnywhere();
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        if (captured.matches(table)) {
            next.hiddenTable(table, grant);
        }
    }

    @Override
    public void change(Change change, Transaction transaction) throws IOException {
        if (change.table() != lastTable) {
            lastTable = change.table();
            lastRoute = routeOf(change.table().id());
        }
        Route own = Objects.requireNonNull(lastRoute);
        if (own.leadsAnywhere()) {
            follow(own, change);
        }
        if (own.captured) {
            next.change(change, transaction);
        }
    }

    private void follow(Route own, Change change) {
        Row before = change.before();
        Row after = change.after();
        if (after == null) {
            compare(own.onDelete, own.cause);
        } else if (before != null) {
            own.onUpdate.forEach(
                    (columns, reached) -> {
                        if (columns.stream()
                                .map(change.table()::indexOf)
                                .anyMatch(column -> mayDiffer(before, after, column))) {
                            compare(reached, own.cause);
                        }
                    });
        }
    }

    /**
     * @param column -1 for one that has got its name since
     */
    private static boolean mayDiffer(Row before, Row after, int column) {
        return column < 0
                || (after.isPresent(column)
                        && !(before instanceof LoggedRow old
                                && after instanceof LoggedRow now
                                && old.hasSameCell(now, column)));
    }

    private void compare(Set<TableId> tables, String cause) {
        tables.forEach(table -> queue.request(table, Reread.Purpose.RATIONED, cause));
    }

    @Override
    public void statement(LoggedStatement logged, Transaction transaction) throws IOException {
        boolean isDdl = logged.statement().isDdl();
        boolean mayChangeKeys = isDdl && MAY_CHANGE_KEYS.matcher(logged.statement().sql()).find();
        List<StatementEffect> own = new ArrayList<>();
        for (StatementEffect effect : logged.effects()) {
            TableId table = effect.table();
            if (isDdl) {
                context.altered(table);
            }
            if (mayChangeKeys
                    || effect.kind() == StatementEffect.Kind.STATEMENT_DML
                    || effect.kind() == StatementEffect.Kind.UNREADABLE) {
                compare(context.graph().reachedFrom(table), logged.describe(effect));
            }
            if (captured.matches(table)) {
                own.add(effect);
                compare(mayChangeKeys ? Set.of(table) : Set.of(), logged.describe(effect));
            }
        }
        if (!own.isEmpty()) {
            next.statement(
                    new LoggedStatement(logged.statement(), own, logged.origin()), transaction);
        }
    }

    @Override
    public void commit(Origin origin) throws IOException {
        next.commit(origin);
    }
}
