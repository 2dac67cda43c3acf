/** Judges whether changing a column's type can change its values. */
package io.github.flinkbinlog.schema.conversion;
