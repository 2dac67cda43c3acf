/** What a table is: its name, columns and keys, and the patterns that choose tables. */
package io.github.flinkbinlog.schema;
