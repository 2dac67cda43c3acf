package io.github.flinkbinlog.change;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;

/** One committed change of one row. It is valid only during the call to which it is passed. */
@Internal
public interface Change {
    Operation operation();

    /**
     * The same instance for as long as the table's definition is unchanged, so callers may cache by
     * identity.
     */
    TableDefinition table();

    /** Null for an insert. */
    @Nullable
    Row before();

    /** Null for a delete. */
    @Nullable
    Row after();

    Origin origin();

    /**
     * Returns this change with only the chosen images, or null if none is left. An update with one
     * image becomes an insert or a delete.
     */
    default @Nullable Change keeping(boolean keepBefore, boolean keepAfter) {
        Row before = keepBefore ? before() : null;
        Row after = keepAfter ? after() : null;
        if (before == before() && after == after()) {
            return this;
        }
        if (before == null && after == null) {
            return null;
        }
        return new PlainChange(
                after == null ? Operation.DELETE : Operation.INSERT,
                table(),
                before,
                after,
                origin());
    }
}
