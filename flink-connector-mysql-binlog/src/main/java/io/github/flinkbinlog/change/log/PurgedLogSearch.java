package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.IOException;

/** Finds elsewhere, as in an archive, the part of its log that a server has purged. */
@Internal
public interface PurgedLogSearch {

    /** Finds a start that the server has purged, with the definitions at it. */
    ResumeState locate(LogBoundary start, TableFilter tables, PurgedException purged)
            throws IOException;

    /**
     * The files that lead up to the server's oldest one. They share the server's connection, so
     * they must not be closed.
     *
     * @param reason a sentence that says why they are needed
     */
    Binlog beforeOldestFile(String reason) throws IOException;
}
