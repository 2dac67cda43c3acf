package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;

/** A proxy sends the commands of one connection to several servers. */
@Internal
public final class SplitRoutingException extends BinlogException {
    private static final long serialVersionUID = 1L;

    SplitRoutingException(Message message) {
        super(message);
    }
}
