package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * All that the enumerator and the readers need to know of a source.
 *
 * @param rowsPerSecond 0 for no limit
 * @param wholeTransactionRecords no checkpoint divides a transaction of up to this many records
 */
@Internal
public record SourceSettings(
        List<ChannelSettings> channels,
        TableFilter tables,
        boolean failOnUnloggedChanges,
        int chunkSize,
        int snapshotConnections,
        boolean snapshotNewTables,
        boolean parallelFiles,
        long rowsPerSecond,
        int wholeTransactionRecords,
        ExecutionSettings execution,
        QuerySettings query)
        implements Serializable {

    public SourceSettings {
        channels = List.copyOf(channels);
    }

    public boolean isBounded() {
        return channels.stream().allMatch(ChannelSettings::isBounded);
    }

    /** How many of a job's subtasks get splits. */
    public int readers(int parallelism) {
        return Math.min(parallelism, query.maxReaders());
    }

    /** The subtask that is meant to read a channel's stream. */
    public int streamReader(ChannelSettings channel, int parallelism) {
        return channels.indexOf(channel) % readers(parallelism);
    }

    /** These settings with what the planner pushed down. */
    public SourceSettings with(QuerySettings newQuery) {
        return new SourceSettings(
                channels,
                tables,
                failOnUnloggedChanges,
                chunkSize,
                snapshotConnections,
                snapshotNewTables,
                parallelFiles,
                rowsPerSecond,
                wholeTransactionRecords,
                execution,
                newQuery);
    }

    /** A condition for a snapshot's WHERE that keeps at least the rows which the job keeps. */
    public Optional<String> snapshotCondition(TableDefinition table) {
        String condition =
                query.filters().stream()
                        .flatMap(filter -> filter.sql(table).stream())
                        .collect(Collectors.joining(" AND "));
        return condition.isEmpty() ? Optional.empty() : Optional.of(condition);
    }
}
