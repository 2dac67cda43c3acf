/** Proves which logged transactions a SELECT sees, so that a snapshot needs no lock. */
package io.github.flinkbinlog.change.visibility;
