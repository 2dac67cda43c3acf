package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.transaction.FilteredEvents;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** What one dump knows of one of its readers. It is guarded by that dump's {@link EventRouter}. */
final class Recipient {
    /** About what a delivery takes on the heap, beside an event's own bytes. */
    private static final int OVERHEAD_BYTES = 128;

    final Subscription subscription;
    final Predicate<TableId> tables;

    /** When it joined, so that it does not wait for ever for the dump to reach its offset. */
    final long joinedNanos = System.nanoTime();

    /** The offset up to which the reader has been sent everything. */
    LogOffset offset;

    /** Whether the dump has come to that offset. Until then the reader is sent nothing. */
    boolean reached;

    /** The transaction of which it has been sent the beginning, but not the end. */
    @Nullable Transaction open;

    /** The last event with a statement's text that it has been sent. */
    @Nullable Event statementText;

    private List<Delivery> staged = new ArrayList<>();
    private long stagedBytes;

    Recipient(Subscription subscription, Predicate<TableId> tables, LogOffset offset) {
        this.subscription = subscription;
        this.tables = tables;
        this.offset = offset;
    }

    void stage(Event event) {
        stage(new Delivery.OfEvent(event.copy()), event.length());
    }

    void stage(FilteredEvents.Gap gap) {
        stage(new Delivery.OfGap(gap), 0);
        offset = gap.end();
        open = null;
    }

    void stage(Delivery delivery, int length) {
        staged.add(delivery);
        stagedBytes += length + OVERHEAD_BYTES;
    }

    long stagedBytes() {
        return stagedBytes;
    }

    /** Makes the staged deliveries visible to the reader, and wakes it. */
    void publish() {
        if (!staged.isEmpty()) {
            subscription.queue().add(staged, stagedBytes);
            staged = new ArrayList<>();
            stagedBytes = 0;
        }
    }
}
