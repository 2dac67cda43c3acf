/** Measures the connector on real servers, and prints the figures as Markdown tables. */
package io.github.flinkbinlog.benchmark;
