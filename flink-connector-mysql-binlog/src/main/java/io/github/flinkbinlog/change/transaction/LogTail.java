package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import java.time.Instant;
import javax.annotation.Nullable;

/**
 * What is known of a log's end once its last event has been read.
 *
 * @param offset the place after the last whole transaction
 * @param position the place after the last event. After a rotate event it is the next file's start.
 * @param rotatedAt when the server went on to a file that is not there, in whole seconds; null if
 *     the last file was not rotated, so that nothing shows whether the log goes on
 */
@Internal
public record LogTail(LogOffset offset, FilePosition position, @Nullable Instant rotatedAt) {}
