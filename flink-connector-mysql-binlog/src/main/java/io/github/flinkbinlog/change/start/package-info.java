/**
 * Turns a start as a user names it into an offset, with the definitions of the tables at that
 * offset.
 */
package io.github.flinkbinlog.change.start;
