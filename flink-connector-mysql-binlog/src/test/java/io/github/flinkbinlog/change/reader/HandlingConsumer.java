package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;

/** A test's consumer that handles the changes itself, and needs nothing of a connection. */
public interface HandlingConsumer extends ReadLoop.Consumer, ChangeHandler {
    @Override
    default void connected(Binlog log, ChangeReader reader, LogClock clock) {}

    @Override
    default ChangeHandler handler() {
        return this;
    }
}
