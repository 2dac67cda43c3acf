/** Positions in a binlog: file positions, GTIDs and sets of GTIDs. */
package io.github.flinkbinlog.position;
