/** Reads a range of a log's events, and explains why the output is empty or partial. */
package io.github.flinkbinlog.cli.log;
