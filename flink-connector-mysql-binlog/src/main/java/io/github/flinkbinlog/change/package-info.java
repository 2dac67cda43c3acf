/**
 * A committed change of a row, and a logged statement, as the subpackages hand them to their
 * callers.
 */
package io.github.flinkbinlog.change;
