package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;

/** A server writes no binlog. During a failover, an address may lead to such a server briefly. */
@Internal
public final class NoBinlogException extends BinlogException {
    private static final long serialVersionUID = 1L;

    NoBinlogException(String message) {
        super(message);
    }
}
