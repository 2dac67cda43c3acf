/**
 * What a source's records are: JSON messages, a user's own objects, or the rows of the subpackage.
 */
package io.github.flinkbinlog.source.format;
