/**
 * The interface that a job implements to turn changes into its own type, and the values that it
 * receives.
 */
package io.github.flinkbinlog.source.deserializer;
