/** The commands that read committed row changes: {@code changes} and {@code stats}. */
package io.github.flinkbinlog.cli.changes;
