package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;

/** A server applies, or has applied, other servers' changes without writing them to its binlog. */
@Internal
public final class UnloggedReplicationException extends BinlogException {
    private static final long serialVersionUID = 1L;

    public UnloggedReplicationException(String message) {
        super(message);
    }

    public UnloggedReplicationException(Message message) {
        super(message);
    }
}
