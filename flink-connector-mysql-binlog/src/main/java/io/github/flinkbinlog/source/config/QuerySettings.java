package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.util.List;

/**
 * What Flink's planner has told a source about the query that reads it.
 *
 * @param sourceWatermarks whether the readers emit commit times as watermarks
 * @param mayTimeOut whether the watermark strategy may have an idle timeout
 * @param filtered whether the query drops some rows by their values
 * @param filters the part of that condition which a snapshot's SELECT can apply too
 * @param limit the number of records after which a reader may stop
 * @param maxReaders how many of the source's subtasks are given splits
 */
@Internal
public record QuerySettings(
        boolean sourceWatermarks,
        boolean mayTimeOut,
        boolean filtered,
        List<PushedFilter> filters,
        long limit,
        int maxReaders)
        implements Serializable {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    /** A DataStream source knows nothing of what follows it, nor of its watermark strategy. */
    static final QuerySettings UNKNOWN =
            new QuerySettings(false, true, false, List.of(), NO_LIMIT, Integer.MAX_VALUE);

    public QuerySettings {
        filters = List.copyOf(filters);
    }
}
