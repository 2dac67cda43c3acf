package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.time.Duration;
import javax.annotation.Nullable;

/**
 * How tables are repaired under {@code 'scan.unlogged-changes' = 'repair'}.
 *
 * @param interval the time between two scheduled comparisons, or null for none
 */
@Internal
public record RepairSettings(@Nullable Duration interval) implements Serializable {}
