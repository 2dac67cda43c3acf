/** Parses logged SQL: the DDL in full, and of DML only the tables that it writes. */
package io.github.flinkbinlog.schema.sql;
