package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.Gtid;
import javax.annotation.Nullable;

/** The {@link Origin} of an event in a committed transaction. */
class EventOrigin implements Origin {
    private final Transaction transaction;
    private final String file;
    private final long position;
    private final long serverId;
    private final long timestampSeconds;

    EventOrigin(Transaction transaction, Event event) {
        this.transaction = transaction;
        file = event.file();
        position = event.position();
        serverId = event.serverId();
        timestampSeconds = event.timestamp();
    }

    @Override
    public boolean snapshot() {
        return false;
    }

    @Override
    public String file() {
        return file;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public int row() {
        return 0;
    }

    @Override
    public @Nullable Gtid gtid() {
        return transaction.gtid();
    }

    @Override
    public long serverId() {
        return serverId;
    }

    @Override
    public long timestampSeconds() {
        return timestampSeconds;
    }

    @Override
    public long commitMicros() {
        long logged = transaction.commitMicros();
        return logged > 0 ? logged : transaction.commitMillis() * 1000;
    }

    @Override
    public long lastCommitted() {
        return transaction.lastCommitted();
    }

    @Override
    public long sequenceNumber() {
        return transaction.sequenceNumber();
    }

    @Override
    public int partitionId() {
        return NOT_LOGGED;
    }

    @Override
    public @Nullable String query() {
        return null;
    }
}
