package io.github.flinkbinlog.benchmark.race;

import org.apache.flink.table.data.RowData;

/** The table that every race reads: twelve columns, as a shop might have them. */
final class Orders {
    static final String SERVER_COLUMNS =
            """
            id BIGINT PRIMARY KEY, customer_id INT NOT NULL,
            state ENUM('open', 'packed', 'shipped') NOT NULL, total DECIMAL(12, 2) NOT NULL,
            items SMALLINT NOT NULL, kilograms DOUBLE NOT NULL, contact VARCHAR(80) NOT NULL,
            destination VARCHAR(200) NOT NULL, remark TEXT, promised DATE NOT NULL,
            placed DATETIME(3) NOT NULL, modified TIMESTAMP(6) NOT NULL
            """;

    static final String FLINK_COLUMNS =
            """
            id BIGINT, customer_id INT, state STRING, total DECIMAL(12, 2), items SMALLINT,
            kilograms DOUBLE, contact STRING, destination STRING, remark STRING, promised DATE,
            placed TIMESTAMP(3), modified TIMESTAMP_LTZ(6)
            """;

    /** A row's values, as expressions of its id. */
    static final String VALUES =
            """
            id, id * 31 % 200003, 1 + id % 3, id % 100000 * 0.37, 1 + id % 40, id % 4000 / 8,
            CONCAT('buyer', id, '@example.org'), CONCAT('Königsallee ', id % 500, ', ', MD5(id)),
            IF(id % 3 = 0, SHA1(id), NULL), FROM_DAYS(739000 + id % 900),
            FROM_UNIXTIME(1700000000 + id * 1.001), FROM_UNIXTIME(1700000000 + id * 1.000007)
            """;

    private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;

    private Orders() {}

    /** A hash of the record's kind and of every cell. */
    static long hash(RowData row) {
        long hash = row.getRowKind().toByteValue();
        hash = mix(hash, row.getLong(0));
        hash = mix(hash, row.getInt(1));
        hash = mix(hash, row.getString(2).hashCode());
        hash = mix(hash, row.getDecimal(3, 12, 2).toUnscaledLong());
        hash = mix(hash, row.getShort(4));
        hash = mix(hash, Double.doubleToRawLongBits(row.getDouble(5)));
        hash = mix(hash, row.getString(6).hashCode());
        hash = mix(hash, row.getString(7).hashCode());
        hash = mix(hash, row.isNullAt(8) ? 0 : row.getString(8).hashCode());
        hash = mix(hash, row.getInt(9));
        hash = mix(hash, row.getTimestamp(10, 3).getMillisecond());
        return mix(hash, row.getTimestamp(11, 6).hashCode());
    }

    /** The rotation keeps a sum of hashes from staying equal when two rows trade a cell. */
    private static long mix(long hash, long cell) {
        return Long.rotateLeft((hash ^ cell) * MULTIPLIER, 29);
    }
}
