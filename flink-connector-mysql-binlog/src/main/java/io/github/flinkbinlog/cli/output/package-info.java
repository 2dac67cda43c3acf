/** Writes the tool's standard output, its warnings and its progress line. */
package io.github.flinkbinlog.cli.output;
