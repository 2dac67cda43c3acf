/** The servers' character sets and collations, and their conversion to UTF-8. */
package io.github.flinkbinlog.value.charset;
