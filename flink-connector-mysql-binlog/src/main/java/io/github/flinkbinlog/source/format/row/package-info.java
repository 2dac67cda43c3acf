/**
 * Writes changes straight into Flink's binary rows, and refuses a value that its field cannot hold.
 */
package io.github.flinkbinlog.source.format.row;
