package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * How ranges are cut and read.
 *
 * @param chunkSize the rows in a range, and the most that one view reads
 * @param maxConnections the most connections that this JVM's snapshots may have to the server
 * @param columnIsRead the projection
 * @param condition SQL that leaves out rows which the job would drop anyway
 * @param followedByStream false if each table is read under one view, and no change follows
 * @param repairs whether a keyed operator follows, to which a change that comes twice does no harm
 */
@Internal
public record SnapshotSettings(
        int chunkSize,
        int maxConnections,
        Predicate<String> columnIsRead,
        Function<TableDefinition, Optional<String>> condition,
        boolean followedByStream,
        boolean repairs) {
    /** A reader has one for its views, one to ask about the log, and at times a dump. */
    public static final int CONNECTIONS_PER_READER = 3;

    /** Keeps the state small, however large the table and however small the chunks asked for. */
    private static final int MAX_RANGES = 4096;

    long rowsPerRange(TableStatus table) {
        return Math.max(chunkSize, table.rowEstimate() / MAX_RANGES);
    }
}
