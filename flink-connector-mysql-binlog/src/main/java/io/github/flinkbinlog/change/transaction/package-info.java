/** Groups events into transactions, and keeps the offset between two of them. */
package io.github.flinkbinlog.change.transaction;
