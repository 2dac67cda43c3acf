/**
 * MySQL's binary JSON: printing it as the server does, and applying the diffs of partial updates.
 */
package io.github.flinkbinlog.value.json;
