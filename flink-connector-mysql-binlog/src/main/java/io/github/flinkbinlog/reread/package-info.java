/** Decides which tables the stream's reader reads again, and when. */
package io.github.flinkbinlog.reread;
