package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ReadableConfig;

/** What is known, when the source is made, of how its job will run. */
@Internal
public enum ExecutionSettings {
    /** Checkpoints may be off, or the job's configuration was not seen. */
    UNKNOWN,
    ALIGNED_CHECKPOINTS,
    UNALIGNED_CHECKPOINTS,
    BATCH;

    public static ExecutionSettings of(ReadableConfig job) {
        RuntimeExecutionMode mode = job.get(ExecutionOptions.RUNTIME_MODE);
        if (mode == RuntimeExecutionMode.BATCH) {
            return BATCH;
        } else if (job.get(CheckpointingOptions.ENABLE_UNALIGNED)) {
            return UNALIGNED_CHECKPOINTS;
        } else if (mode == RuntimeExecutionMode.AUTOMATIC) {
            // Flink may yet choose batch mode, and then turns checkpoints off.
            return UNKNOWN;
        }
        return job.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                        .filter(interval -> interval.toMillis() > 0)
                        .isPresent()
                ? ALIGNED_CHECKPOINTS
                : UNKNOWN;
    }
}
