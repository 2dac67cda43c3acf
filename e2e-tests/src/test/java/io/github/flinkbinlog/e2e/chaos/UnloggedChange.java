package io.github.flinkbinlog.e2e.chaos;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;

/** A way to change the rows of {@link #TABLES} that the job cannot learn from the log's rows. */
enum UnloggedChange {
    TRUNCATE {
        @Override
        void make(ServerPair servers, String database, int number) {
            servers.primary().executeIn(database, "TRUNCATE child", refill("child"));
        }
    },

    TRUNCATE_A_PARTITION {
        @Override
        void make(ServerPair servers, String database, int number) {
            servers.primary()
                    .executeIn(
                            database,
                            refill("parts"),
                            "ALTER TABLE parts TRUNCATE PARTITION p" + number % 3);
        }
    },

    DML_LOGGED_AS_A_STATEMENT {
        @Override
        void make(ServerPair servers, String database, int number) {
            servers.primary()
                    .executeIn(
                            database,
                            "SET binlog_format = STATEMENT",
                            "UPDATE child SET v = v + 7 WHERE u % 3 = " + number % 3,
                            "DELETE FROM parts WHERE u % 11 = " + number % 11);
        }
    },

    /** The table that takes the old one's place lacks rows, and a column has a new default. */
    SWAP_AND_ALTER {
        @Override
        void make(ServerPair servers, String database, int number) {
            servers.primary()
                    .executeIn(
                            database,
                            "CREATE TABLE successor LIKE parts",
                            "INSERT successor SELECT * FROM parts WHERE u % 5 <> " + number % 5,
                            "RENAME TABLE parts TO predecessor, successor TO parts",
                            "DROP TABLE predecessor",
                            "ALTER TABLE child DROP payload, ADD payload VARBINARY(9) NOT NULL DEFAULT '%d'"
                                    .formatted(number));
        }
    },

    /** The parent table is in another database, which the job does not read. */
    CASCADE {
        @Override
        void make(ServerPair servers, String database, int number) {
            String parent = parentOf(database);
            servers.primary()
                    .executeIn(
                            database,
                            "INSERT " + parent + " VALUES (1)",
                            "UPDATE child SET parent = 1, v = v + 1 WHERE u % 7 = " + number % 7,
                            "DELETE FROM " + parent);
        }
    },

    /** Rows change while the job is cut off, and their part of the log is purged. */
    PURGE {
        @Override
        void make(ServerPair servers, String database, int number) {
            TestServer server = servers.primary();
            servers.proxy().refuse();
            servers.proxy().cut();
            server.executeIn(
                    database,
                    refill("child"),
                    "DELETE FROM parts WHERE u % 13 = " + number % 13,
                    "FLUSH LOCAL BINARY LOGS");
            servers.awaitReplica();
            // The server keeps a file for as long as a dump has it open.
            Await.until(
                    "the log is purged",
                    () -> {
                        server.execute(
                                "PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
                        return server.query("SHOW BINARY LOGS").size() == 1;
                    });
            servers.proxy().redirect(server.address());
        }
    };

    static final int ROWS_PER_TABLE = 1_500;

    static final List<KeyedTable> TABLES =
            List.of(
                    Traffic.keyedByNumber("child", ""),
                    Traffic.keyedByNumber("parts", "PARTITION BY HASH (u) PARTITIONS 3"));

    /** Gives the table {@code child} its foreign key. */
    static void prepare(TestServer server, String database) {
        server.executeIn(
                database,
                "CREATE DATABASE " + database + "_parents",
                "CREATE TABLE " + parentOf(database) + " (id INT PRIMARY KEY)",
                "ALTER TABLE child ADD parent INT, ADD FOREIGN KEY (parent) REFERENCES %s (id) ON DELETE CASCADE"
                        .formatted(parentOf(database)));
    }

    /**
     * @param number chooses the rows, so that a change that is made again has an effect again
     */
    abstract void make(ServerPair servers, String database, int number);

    private static String parentOf(String database) {
        return database + "_parents.parent";
    }

    private static String refill(String table) {
        return "INSERT IGNORE %s (k, u, v) SELECT 2 * n, 2 * n, 0 FROM %s numbers"
                .formatted(table, KeyedTable.numbers(ROWS_PER_TABLE));
    }
}
