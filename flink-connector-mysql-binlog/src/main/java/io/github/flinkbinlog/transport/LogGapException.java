package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.client.HostAddress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * The server is there, but its log does not lead on from what has been read: a part is purged or
 * lost, or it is another log. Only reading the tables again can show what has changed.
 */
@Internal
public class LogGapException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private final @Nullable HostAddress successor;

    public LogGapException(Message message) {
        this(message, null);
    }

    public LogGapException(String message) {
        this(Message.of(message), null);
    }

    /**
     * @param successor the server that has taken the place of the one that was read, if any has
     */
    public LogGapException(Message message, @Nullable HostAddress successor) {
        super(message);
        this.successor = successor;
    }

    public @Nullable HostAddress successor() {
        return successor;
    }

    /** The gaps that an error reports, by itself or through the errors that it wraps. */
    public static List<LogGapException> in(Throwable error) {
        if (error instanceof LogGapException gap) {
            return List.of(gap);
        } else if ((error instanceof DumpException refusal && refusal.isGap())
                || hasUnknownColumns(error)) {
            return List.of(new LogGapException(Message.from(error)));
        }
        return Stream.concat(
                        Stream.ofNullable(error.getCause()), Arrays.stream(error.getSuppressed()))
                .flatMap(inner -> in(inner).stream())
                .toList();
    }

    /** Rows that cannot be decoded are as good as lost. */
    private static boolean hasUnknownColumns(Throwable error) {
        return error instanceof ServerSettingException setting
                && setting.variable().equals("binlog_row_metadata");
    }
}
