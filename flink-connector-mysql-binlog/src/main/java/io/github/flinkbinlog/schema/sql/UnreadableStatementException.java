package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;

/** A statement cannot be read, or does not fit the definition that it is applied to. */
@Internal
public final class UnreadableStatementException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnreadableStatementException(String reason) {
        super(reason, null, false, false);
    }

    public static UnreadableStatementException noColumn(String name) {
        return new UnreadableStatementException(
                "the table's known definition has no column " + name);
    }
}
