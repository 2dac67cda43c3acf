/** Decodes committed transactions into changes, and keeps reading through lost connections. */
package io.github.flinkbinlog.change.reader;
