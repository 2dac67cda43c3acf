package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Collects each transaction's captured events, and returns them once they are committed. */
@Internal
public final class TransactionAssembler implements AutoCloseable {
    private final TableMapCache maps;
    private final Map<String, TransactionBuffer> prepared = new HashMap<>();
    private TransactionBuffer buffer = new TransactionBuffer();
    private @Nullable Transaction current;

    public TransactionAssembler(TableMapCache maps) {
        this.maps = maps;
    }

    /** Takes the event that the cursor has just read, which belongs to the transaction. */
    public void accept(LogCursor cursor, Transaction transaction, Event event) {
        if (transaction != current) {
            current = transaction;
            buffer.close();
        }
        if (!event.isArtificial() && isCaptured(cursor, event)) {
            buffer.add(event, transaction.eventIndex());
        }
        switch (transaction.outcome()) {
            case ROLLED_BACK -> buffer.rollBack();
            case PREPARED -> {
                buffer.park();
                discard(prepared.put(transaction.xid(), buffer));
                buffer = new TransactionBuffer();
            }
            case XA_ROLLED_BACK -> discard(prepared.remove(transaction.xid()));
            default -> {}
        }
    }

    /** Whether to buffer an event. On the way, this registers table maps and follows savepoints. */
    private boolean isCaptured(LogCursor cursor, Event event) {
        EventType type = event.type();
        if (type.isRows()) {
            MappedTable table = maps.tableOf(event);
            return table != null && table.isCaptured();
        } else if (type == EventType.TABLE_MAP) {
            return maps.register(event).isCaptured();
        } else if (LogCursor.isQuery(event)) {
            TransactionControl control = cursor.control();
            if (control.kind() == TransactionControl.Kind.SAVEPOINT) {
                buffer.savepoint(control.name());
            } else if (control.kind() == TransactionControl.Kind.ROLLBACK_TO) {
                buffer.rollBackTo(control.name());
            }
        }
        return type == EventType.ROWS_QUERY
                || type == EventType.ANNOTATE_ROWS
                || cursor.isStatement(event);
    }

    /** The events of the transaction that has just ended, valid until the next one starts. */
    public TransactionBuffer committed() {
        return buffer;
    }

    /** Makes a prepared transaction's events the committed ones. */
    public void commit(TransactionBuffer events) {
        buffer.close();
        buffer = events;
    }

    /**
     * Removes and returns a prepared transaction's events, or returns null if this assembler did
     * not see them.
     */
    public @Nullable TransactionBuffer takePrepared(String xid) {
        return prepared.remove(xid);
    }

    /** Moves to the target those prepared transactions that it does not have yet. */
    public void movePreparedTo(Map<String, TransactionBuffer> target) {
        prepared.entrySet()
                .removeIf(entry -> target.putIfAbsent(entry.getKey(), entry.getValue()) == null);
    }

    public static void discard(@Nullable TransactionBuffer events) {
        if (events != null) {
            events.close();
        }
    }

    @Override
    public void close() {
        buffer.close();
        prepared.values().forEach(TransactionBuffer::close);
    }
}
