/**
 * Rows as the binlog and a SELECT send them. Both decode a cell into the same calls on a visitor,
 * so a value has one form.
 */
package io.github.flinkbinlog.value.row;
