/** The options that several commands share: the log-in, the source, the range and the tables. */
package io.github.flinkbinlog.cli.options;
