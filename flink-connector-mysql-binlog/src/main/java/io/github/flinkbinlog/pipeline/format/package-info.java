/** Turns rows and statements into the events of a Flink CDC pipeline. */
package io.github.flinkbinlog.pipeline.format;
