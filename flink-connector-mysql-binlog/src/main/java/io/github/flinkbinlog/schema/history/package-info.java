/** The definitions of the tables at one offset, and how DDL carries them forward or backward. */
package io.github.flinkbinlog.schema.history;
