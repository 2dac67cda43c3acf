/** Joins a binlog's table map, which may lack names and signs, with the table's definition. */
package io.github.flinkbinlog.schema.tablemap;
