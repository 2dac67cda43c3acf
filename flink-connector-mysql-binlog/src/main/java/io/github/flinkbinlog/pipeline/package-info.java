/** The source for Flink CDC's YAML pipelines: its factory, its options and its metadata. */
package io.github.flinkbinlog.pipeline;
