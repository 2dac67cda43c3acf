/** Reads the present definitions from a server's {@code information_schema}. */
package io.github.flinkbinlog.schema.catalog;
