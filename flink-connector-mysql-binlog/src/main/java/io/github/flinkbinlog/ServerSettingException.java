package io.github.flinkbinlog;

/**
 * An error whose remedy is to set a server variable to {@code FULL}. The code that decodes rows
 * advises {@code SET GLOBAL}, because it does not know the server. The read loop does, and adds how
 * a managed service changes the variable.
 */
@Internal
public final class ServerSettingException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private final String variable;

    private ServerSettingException(String variable, Message message) {
        super(message);
        this.variable = variable;
    }

    /** The remedy is {@code binlog_row_image=FULL}. The parts are those of {@link Message#of}. */
    public static ServerSettingException needsFullRowImage(Object... message) {
        return new ServerSettingException("binlog_row_image", Message.of(message));
    }

    /** The remedy is {@code binlog_row_metadata=FULL}. */
    public static ServerSettingException needsFullRowMetadata(Object... message) {
        return new ServerSettingException("binlog_row_metadata", Message.of(message));
    }

    /** The name of the variable that should be {@code FULL}. */
    public String variable() {
        return variable;
    }
}
