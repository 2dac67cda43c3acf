package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import java.io.IOException;
import java.time.Duration;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Keeps a read from taking a table for dropped while an online schema change swaps it. A tool that
 * swaps in two statements leaves a moment with no table of that name. The stream follows such a
 * swap as a plain ALTER, so rows that a read skipped in that moment would never be emitted.
 */
final class SwapWait {
    /** After this long, a working copy counts as left over from a table that has really gone. */
    private static final Duration LONGEST = Duration.ofSeconds(10);

    private @Nullable Long firstMissedNanos;

    /** Whether to look again for a table that was not found just now. */
    boolean expectsReturn(ServerCatalog catalog, TableId table) throws IOException {
        if (firstMissedNanos == null) {
            firstMissedNanos = System.nanoTime();
        }
        if (System.nanoTime() - firstMissedNanos > LONGEST.toNanos()) {
            return false;
        }
        TableFilter filter =
                new TableFilter(Pattern.quote(table.database()), Pattern.quote(table.table()));
        // In this order, a copy that is renamed into place meanwhile is seen under one of its
        // names.
        return catalog.tables(table.database()).stream()
                        .anyMatch(name -> filter.isWorkingCopy(new TableId(table.database(), name)))
                || catalog.status(table) != null;
    }
}
