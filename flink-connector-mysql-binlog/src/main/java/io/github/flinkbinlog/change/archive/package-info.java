/** Reads copies of binlog files where the server has purged its own. */
package io.github.flinkbinlog.change.archive;
