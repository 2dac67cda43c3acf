package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.transaction.FilteredEvents;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * Decides which readers get each event of a dump, and stages it for them. It is not thread-safe.
 *
 * <p>A reader gets a transaction only from the first event that concerns it. It is then sent a gap
 * up to the transaction's start, the events that opened the transaction, and from there on its own
 * tables' events and the transaction's control events. That is all that it would keep of a dump of
 * its own, so it assembles and decodes as it does alone, and a transaction costs nothing for the
 * readers that have no part in it. Savepoints before that first event can be left out, because a
 * rollback to an unknown savepoint undoes everything.
 *
 * <p>Some things concern every reader: statements, incidents, the steps of XA transactions, and
 * each table's first table map after a statement, which shows that the table is no longer empty.
 */
final class EventRouter {

    private static final int MOST_ROUTES = 50_000;

    /** The readers of one table. */
    private static final class Route {
        private final List<Recipient> recipients = new ArrayList<>(1);

        /** The value of {@link #epoch} when every reader was last sent this table's map. */
        private long announced = -1;
    }

    private final TableMapCache maps = new TableMapCache(table -> true);
    private final Map<TableId, Route> routes = new HashMap<>();
    private final List<Recipient> active = new ArrayList<>();

    /** The readers with something staged, in no order. */
    private final List<Recipient> touched = new ArrayList<>();

    /** The readers that have been sent the beginning of the open transaction. */
    private final List<Recipient> involved = new ArrayList<>();

    private final List<Event> openingEvents = new ArrayList<>();
    private @Nullable Event statementText;
    private @Nullable Transaction open;
    private LogOffset offset;
    private long commitMillis;
    private boolean mayRepeat = true;

    /** Grows whenever some reader may have come to count a table as empty. */
    private long epoch;

    private long mostStagedBytes;

    EventRouter(LogOffset start) {
        this.offset = start;
    }

    /** The offset after the last whole transaction. */
    LogOffset offset() {
        return offset;
    }

    /** When that transaction committed, or 0 before the first. */
    long commitMillis() {
        return commitMillis;
    }

    /** The transaction after {@link #offset()}, if a part of it has been routed. */
    @Nullable
    Transaction openTransaction() {
        return open;
    }

    List<Recipient> active() {
        return active;
    }

    /** Starts to serve a reader whose offset is the present one. No transaction may be open. */
    void add(Recipient recipient) {
        recipient.reached = true;
        active.add(recipient);
        routes.forEach(
                (table, route) -> {
                    if (recipient.tables.test(table)) {
                        route.recipients.add(recipient);
                    }
                });
        epoch++;
    }

    void remove(Recipient recipient) {
        active.remove(recipient);
        involved.remove(recipient);
        touched.remove(recipient);
        routes.values().forEach(route -> route.recipients.remove(recipient));
    }

    /** Routes the event that the cursor has just read. */
    void route(LogCursor cursor, Event event) {
        if (event.isArtificial()) {
            return;
        }
        mayRepeat = cursor.mayRepeat();
        Transaction transaction = cursor.transaction();
        if (transaction == null) {
            offset = cursor.offset();
            return;
        }
        boolean opens = transaction != open;
        if (opens) {
            // If one is still open, it was cut off. Its readers are sent a gap before the next.
            forgetTransaction();
            open = transaction;
        }
        if (transaction.hasEnded() || !opens && !cursor.isBegin(event)) {
            routeWithin(cursor, transaction, event);
        } else {
            involved.forEach(recipient -> stage(recipient, event));
            openingEvents.add(event.copy());
        }
        if (transaction.hasEnded()) {
            cursor.settle();
            offset = cursor.offset();
            commitMillis = transaction.commitMillis();
            for (Recipient recipient : involved) {
                recipient.offset = offset;
                recipient.open = null;
            }
            forgetTransaction();
        }
    }

    private void forgetTransaction() {
        open = null;
        involved.clear();
        openingEvents.clear();
        statementText = null;
    }

    private void routeWithin(LogCursor cursor, Transaction transaction, Event event) {
        EventType type = event.type();
        if (type.isRows()) {
            MappedTable table = maps.tableOf(event);
            if (table != null) {
                send(routeOf(table.id()).recipients, event);
            }
        } else if (type == EventType.TABLE_MAP) {
            Route route = routeOf(maps.register(event).id());
            send(route.announced == epoch ? route.recipients : active, event);
            route.announced = epoch;
        } else if (type == EventType.ROWS_QUERY || type == EventType.ANNOTATE_ROWS) {
            statementText = event.copy();
        } else if (cursor.isStatement(event)) {
            epoch += cursor.ddl(event) == null ? 0 : 1;
            send(active, event);
        } else if (type == EventType.INCIDENT || isXaStep(transaction)) {
            send(active, event);
        } else if (type != EventType.TRANSACTION_PAYLOAD) {
            for (Recipient recipient : involved) {
                stage(recipient, event);
            }
        }
    }

    /** A reader that had not seen the prepare would search the log for it at the commit. */
    private static boolean isXaStep(Transaction transaction) {
        return switch (transaction.outcome()) {
            case PREPARED, XA_COMMITTED, XA_ROLLED_BACK -> true;
            case OPEN, COMMITTED, ROLLED_BACK -> false;
        };
    }

    private Route routeOf(TableId table) {
        Route route = routes.get(table);
        if (route == null) {
            // Forgetting the routes only makes the next table maps go to every reader again.
            if (routes.size() >= MOST_ROUTES) {
                routes.clear();
            }
            route = new Route();
            for (Recipient recipient : active) {
                if (recipient.tables.test(table)) {
                    route.recipients.add(recipient);
                }
            }
            routes.put(table, route);
        }
        return route;
    }

    private void send(List<Recipient> recipients, Event event) {
        for (Recipient recipient : recipients) {
            if (recipient.open != open) {
                stageProgress(recipient);
                recipient.open = open;
                involved.add(recipient);
                for (Event opening : openingEvents) {
                    stage(recipient, opening);
                }
            }
            if (statementText != null && recipient.statementText != statementText) {
                stage(recipient, statementText);
            }
            recipient.statementText = statementText;
            stage(recipient, event);
        }
    }

    private void stage(Recipient recipient, Event event) {
        touch(recipient);
        recipient.stage(event);
        mostStagedBytes = Math.max(mostStagedBytes, recipient.stagedBytes());
    }

    private void touch(Recipient recipient) {
        if (recipient.stagedBytes() == 0) {
            touched.add(recipient);
        }
    }

    /** Tells a reader how far the dump has come, unless it knows, or is in the open transaction. */
    void stageProgress(Recipient recipient) {
        boolean upToDate =
                recipient.open == null ? recipient.offset == offset : recipient.open == open;
        if (!upToDate) {
            touch(recipient);
            recipient.stage(new FilteredEvents.Gap(offset, commitMillis, mayRepeat));
        }
    }

    /** Tells the readers that have taken everything else that the server has nothing more. */
    void stageHeartbeat(Event heartbeat, long confirmedMillis) {
        for (Recipient recipient : active) {
            if (open == null && recipient.subscription.queue().isEmpty()) {
                stageProgress(recipient);
                touch(recipient);
                recipient.stage(new Delivery.OfHeartbeat(heartbeat.copy(), confirmedMillis), 0);
            }
        }
    }

    /** The most that has been staged for one reader since the last {@link #publish}. */
    long mostStagedBytes() {
        return mostStagedBytes;
    }

    /** Publishes all that is staged, and returns the readers that got something. */
    List<Recipient> publish() {
        List<Recipient> served = List.copyOf(touched);
        served.forEach(Recipient::publish);
        touched.clear();
        mostStagedBytes = 0;
        return served;
    }

    /** Publishes what is staged for one reader. */
    void publish(Recipient recipient) {
        touched.remove(recipient);
        recipient.publish();
    }
}
