package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;

/**
 * Thrown for bytes that do not follow their format. A caller that knows the file and offset adds
 * them to the message.
 */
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
