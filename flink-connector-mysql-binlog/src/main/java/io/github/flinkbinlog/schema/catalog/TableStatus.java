package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.Internal;
import java.util.Map;

/**
 * What a server says of a table beyond its columns and keys.
 *
 * @param transactional whether its engine gives a consistent read view
 * @param rowEstimate the engine's guess, which may be far off or stale
 * @param columnComments by the column's name, for the columns that have one
 */
@Internal
public record TableStatus(
        String engine,
        boolean transactional,
        long rowEstimate,
        String comment,
        Map<String, String> columnComments) {}
