/** Times whole SQL jobs on tables of orders, with this connector and with Flink CDC. */
package io.github.flinkbinlog.benchmark.race;
