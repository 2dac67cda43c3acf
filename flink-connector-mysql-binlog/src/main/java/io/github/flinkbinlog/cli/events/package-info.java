/** The commands that show a log as it is stored: {@code events} and {@code files}. */
package io.github.flinkbinlog.cli.events;
