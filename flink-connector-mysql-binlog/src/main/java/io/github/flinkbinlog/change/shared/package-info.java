/**
 * Lets the readers of one JVM share a server's dump, so that a job over many tables reads the log
 * once. {@link io.github.flinkbinlog.change.shared.DumpGroup} describes how.
 */
package io.github.flinkbinlog.change.shared;
