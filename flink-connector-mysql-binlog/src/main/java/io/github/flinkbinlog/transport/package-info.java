/** One stream of events, from a server or from files. */
package io.github.flinkbinlog.transport;
