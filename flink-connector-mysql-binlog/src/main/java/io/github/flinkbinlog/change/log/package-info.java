/**
 * A binlog that can be read from any place, whether it is a server's or a run of files, and the
 * choice of a server that continues an offset.
 */
package io.github.flinkbinlog.change.log;
