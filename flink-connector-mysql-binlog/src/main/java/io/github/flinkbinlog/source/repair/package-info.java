/** The keyed operator that follows a source under {@code 'scan.unlogged-changes' = 'repair'}. */
package io.github.flinkbinlog.source.repair;
