/** The commands that help to set up a Flink job: {@code check} and {@code ddl}. */
package io.github.flinkbinlog.cli.setup;
