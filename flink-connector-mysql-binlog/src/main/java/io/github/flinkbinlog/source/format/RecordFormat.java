package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/** What a source's records are, and which columns they need. */
@Internal
public interface RecordFormat<T> extends Serializable {
    TypeInformation<T> producedType();

    /** At a fresh start, refuses tables that these records cannot be made from. */
    default void validate(List<TableDefinition> matching) {}

    /** Whether the records depend on a column, whose name may be in any letter case. */
    default boolean reads(String column) {
        return true;
    }

    /**
     * Whether the records have a column as text or bytes. Then DDL that only changes how the server
     * prints its values changes the records too.
     */
    default boolean readsAsText(String column) {
        return reads(column);
    }

    /** Whether a delete's record retracts the row. If not, the records are append-only. */
    default boolean retracts() {
        return true;
    }

    /**
     * Whether to read a table again after a statement has had this effect on it, in place of
     * stopping or warning. {@link RecordConverter#rereadRow} then gets all of its rows.
     */
    default boolean rereadsAfter(StatementEffect effect) {
        return false;
    }

    /** Whether a job could have the same records under repair, which errors then suggest. */
    default boolean canBeRepaired() {
        return false;
    }

    /** Whether it is an error that no table matches at a fresh start. */
    default boolean needsTableAtStart() {
        return true;
    }

    /** Whether each converter has a {@link RecordConverter#schemaFollower}. */
    default boolean followsSchemas() {
        return false;
    }

    /**
     * Whether a record that changes a schema has had its effect by the time that the source has
     * emitted it, because the operator that applies it is chained to the source.
     *
     * @param taskName the names of the operators in the source's task
     */
    default boolean appliesSchemasWithin(String taskName) {
        return true;
    }

    /**
     * The state of a channel's {@link SchemaFollower} at a fresh start, given the definitions
     * there.
     */
    default FormatState stateAtStart(String channel, SchemaState schemas) throws IOException {
        return FormatState.NONE;
    }

    /** Makes a converter for the use of one thread. */
    RecordConverter<T> open(String channel, ClassLoader userCode) throws Exception;
}
