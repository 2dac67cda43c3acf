/** Runs the programs and SQL files of the {@code examples} folder against real servers. */
package io.github.flinkbinlog.examples;
