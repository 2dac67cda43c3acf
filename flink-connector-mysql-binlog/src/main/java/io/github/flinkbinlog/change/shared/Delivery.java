package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.transaction.FilteredEvents;
import io.github.flinkbinlog.event.Event;

/** One thing that a shared dump sends to one reader. */
sealed interface Delivery {

    /** An event that owns its bytes, and that no other reader sees. */
    record OfEvent(Event event) implements Delivery {}

    /** The place of transactions that do not concern the reader. */
    record OfGap(FilteredEvents.Gap gap) implements Delivery {}

    /**
     * A heartbeat from the log's end.
     *
     * @param confirmedMillis when the server confirmed that end, by this machine's clock
     */
    record OfHeartbeat(Event event, long confirmedMillis) implements Delivery {}
}
