package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.SqlTable;

/** A job to measure, and the rows that it must give. Its first column is the id. */
record Query(SqlTable table, String columns, int parallelism, Ids expected) {

    static Query of(SqlTable table, Ids expected) {
        return new Query(table, "*", 1, expected);
    }

    Query selecting(String someColumns) {
        return new Query(table, someColumns, parallelism, expected);
    }

    Query atParallelism(int readers) {
        return new Query(table, columns, readers, expected);
    }
}
