package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;

/** Bytes that break their format. The layer that knows the file and offset adds them. */
@Internal
public final class CorruptDataException extends BinlogException {
    private static final long serialVersionUID = 1L;

    public CorruptDataException(String message) {
        super(message);
    }

    public CorruptDataException(Message message) {
        super(message);
    }

    public CorruptDataException(String message, Throwable cause) {
        super(message, cause);
    }
}
