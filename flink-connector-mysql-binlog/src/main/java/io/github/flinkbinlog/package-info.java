/**
 * What every layer shares: errors and their messages, logging, and the annotation for internal
 * types.
 */
package io.github.flinkbinlog;
