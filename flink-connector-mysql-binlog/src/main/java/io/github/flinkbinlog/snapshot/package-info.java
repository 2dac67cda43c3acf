/**
 * Reads a table's key ranges, each exact at a known offset, and tells which changes they already
 * contain.
 */
package io.github.flinkbinlog.snapshot;
