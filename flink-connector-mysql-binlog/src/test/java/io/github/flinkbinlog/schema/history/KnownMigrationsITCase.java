package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.MigrationOracle.Stop;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/**
 * Migrations that must not stop a job, and ones that must, each held against the server. A line
 * gives the type of the column {@code c}, its value, the clauses of ALTER TABLE, and perhaps the
 * settings of the session, which is otherwise strict.
 */
class KnownMigrationsITCase {
    /** In the spellings of Rails, Django, Laravel, Liquibase, Prisma, Alembic and phpMyAdmin. */
    private static final String HARMLESS =
            """
            INT | 7 | CHANGE `c` `c` bigint DEFAULT NULL
            INT | 7 | MODIFY `c` integer UNSIGNED NOT NULL
            INT | 7 | MODIFY `c` varchar(255) NULL
            INT NOT NULL UNIQUE | 0 | MODIFY `c` int(11) NOT NULL AUTO_INCREMENT | sql_mode = 'NO_AUTO_VALUE_ON_ZERO'
            BOOL | 1 | MODIFY c INTEGER NOT NULL DEFAULT 0 COMMENT 'state'
            DECIMAL(8,2) | 19.99 | MODIFY `c` numeric(12, 2) NOT NULL
            DOUBLE(8,2) | -0.01 | MODIFY c DOUBLE(10,2) | sql_mode = ''
            FLOAT(7,2) | 19.99 | MODIFY c FLOAT(6,2)
            VARCHAR(20) | 'ab  ' | CHANGE c c VARCHAR(255) CHARACTER SET utf8mb4 NOT NULL COLLATE `utf8mb4_unicode_ci`
            VARCHAR(255) | 'ab  ' | MODIFY `c` VARCHAR(191) NOT NULL
            VARCHAR(255) | 'é' | MODIFY `c` longtext NOT NULL
            CHAR(36) | 'ab' | MODIFY c VARCHAR(36)
            TEXT CHARSET latin1 | 'é' | CONVERT TO CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci | sql_mode = ''
            TEXT CHARSET latin1 | 'é' | CONVERT TO CHARACTER SET utf8mb4, MODIFY c MEDIUMTEXT NOT NULL
            TEXT | 'é' | MODIFY c LONGTEXT, CONVERT TO CHARACTER SET utf8mb4
            TEXT | 'é' | MODIFY c MEDIUMTEXT, CONVERT TO CHARACTER SET utf8mb4
            VARCHAR(63) CHARSET utf8 | 'é' | MODIFY c TEXT, CONVERT TO CHARACTER SET utf8mb4
            JSON | '["😀"]' | MODIFY c LONGTEXT | sql_mode = ''
            ENUM('a','b') | 'b' | MODIFY `c` ENUM('new', 'a', 'b') NOT NULL DEFAULT 'new'
            ENUM('a','b','c') | 'c' | MODIFY `c` ENUM('a', 'c')
            ENUM('one','two') | 'two' | MODIFY c VARCHAR(3) | sql_mode = ''
            INT | 7 | DROP PRIMARY KEY, MODIFY `id` BIGINT NOT NULL, ADD PRIMARY KEY (`id`)
            INT | 7 | ALTER COLUMN `c` DROP DEFAULT, ADD CONSTRAINT `c_uniq` UNIQUE (`c`)
            """;

    /** Each moves {@code c} in a clause that follows an unusual one. */
    private static final String SPELLINGS =
            """
            INT | 7 | MODIFY d INT(5.5), MODIFY c INT FIRST
            INT | 7 | ADD x DECIMAL(10.2), ADD y BLOB(0), ADD z TEXT(0), MODIFY c INT FIRST
            INT | 7 | MODIFY c INT DEFAULT 1.0FIRST
            INT | 7 | MODIFY c INT DEFAULT 1e0FIRST
            """;

    private static final String MYSQL_SPELLINGS =
            """
            INT | 7 | MODIFY d INT COLUMN_FORMAT DEFAULT, MODIFY c INT FIRST
            INT | 7 | MODIFY c INT STORAGE DEFAULT FIRST
            """;

    private static final String MARIADB_SPELLINGS =
            """
            INT | 7 | DROP CONSTRAINT PRIMARY KEY, MODIFY .c INT FIRST
            INT | 7 | MODIFY c INT DEFAULT CASE WHEN id IS NOT NULL THEN 1 END FIRST | sql_mode = ''
            INT | 7 | MODIFY c INT note = first | sql_mode = 'IGNORE_BAD_TABLE_OPTIONS'
            """;

    /** The row that is written afterwards has the second label. */
    private static final String LABELS =
            """
            ENUM('a') | 1 | MODIFY c ENUM('a','prévu') CHARSET latin1 | NAMES binary
            ENUM('a') | 1 | MODIFY c ENUM('a','prévu') CHARSET utf8mb4 | NAMES binary
            ENUM('a') | 1 | MODIFY c ENUM('a','prévu') CHARSET latin1 | character_set_connection = binary
            SET('a') | 1 | MODIFY c SET('a','prévu') | NAMES latin1, character_set_client = binary
            ENUM('a') | 1 | MODIFY c ENUM('a','河') CHARSET sjis
            ENUM('a') | 1 | MODIFY c ENUM('a',x'62') CHARSET ucs2
            """;

    private static final String HARMFUL =
            """
            VARCHAR(255) | 'ab    ' | MODIFY c VARCHAR(3)
            VARCHAR(9) CHARSET utf8 | 'ab    ' | MODIFY c VARCHAR(3) CHARSET utf8mb4
            VARCHAR(9) | 'ab    ' | MODIFY c VARCHAR(3) COLLATE utf8mb4_bin
            CHAR(4) | 'ab' | MODIFY c VARCHAR(9) | sql_mode = 'STRICT_ALL_TABLES,PAD_CHAR_TO_FULL_LENGTH'
            ENUM('a','A') COLLATE utf8mb4_bin | 'A' | MODIFY c ENUM('a')
            ENUM('a') | 'a' | MODIFY c ENUM('A','a') | sql_mode = ''
            ENUM('a') | 'a' | MODIFY c ENUM('ab') CHARSET ucs2 | NAMES binary, sql_mode = ''
            ENUM('hi') | 'hi' | CONVERT TO CHARACTER SET utf16 | sql_mode = ''
            DOUBLE(8,2) | 19.99 | MODIFY c DOUBLE(9,1)
            INT NOT NULL UNIQUE | 0 | MODIFY c INT NOT NULL AUTO_INCREMENT
            DECIMAL(9,1) AS (id / 3) STORED | DEFAULT | MODIFY c DECIMAL(9,3) AS (id / 3) STORED
            TINYINT AS (id * 500) | DEFAULT | MODIFY c INT AS (id * 500) | sql_mode = ''
            """;

    @EveryFlavor
    void harmlessMigrationsStopNoJob(Flavor flavor) throws Exception {
        String own = flavor.isMariaDb() ? MARIADB_SPELLINGS : MYSQL_SPELLINGS;
        check(flavor, HARMLESS + SPELLINGS + own + LABELS, false);
    }

    @EveryFlavor
    void changedValuesStopTheJob(Flavor flavor) throws Exception {
        String blob = "MEDIUMBLOB | REPEAT('x', 65540) | MODIFY c BLOB";
        String label =
                "ENUM('p\\\\q') CHARSET sjis | 1 | CONVERT TO CHARSET latin1 | sql_mode = ''\n";
        String date = "DATE | '2024-12-00' | MODIFY d BIGINT | sql_mode = 'NO_ZERO_IN_DATE'";
        String own =
                switch (flavor) {
                    case MYSQL_57 -> label + blob;
                    case MYSQL_80 -> date;
                    case MARIADB -> "";
                };
        check(flavor, HARMFUL + own, true);
    }

    @Test
    void aWiderVectorStopsNoJob() throws Exception {
        assumeTrue(TestServer.shared(Flavor.MYSQL_80).isMySql(9, 0));
        check(Flavor.MYSQL_80, "VECTOR(2) | STRING_TO_VECTOR('[1,2]') | MODIFY c VECTOR(4)", false);
    }

    private static void check(Flavor flavor, String lines, boolean harmful) throws Exception {
        TestServer server = TestServer.shared(flavor);
        TableId t = new TableId(server.newDatabase(), "t");
        SoftAssertions softly = new SoftAssertions();
        try (MigrationOracle oracle = new MigrationOracle(server, t.database());
                Connection catalog = Connection.open(server.address(), server.credentials())) {
            for (String line : lines.lines().toList()) {
                String[] parts = line.split(" \\| ");
                server.executeIn(
                        t.database(),
                        "DROP TABLE IF EXISTS t",
                        "CREATE TABLE t (id INT PRIMARY KEY, d INT, c " + parts[0] + ")",
                        "SET sql_mode = ''",
                        "INSERT IGNORE INTO t VALUES (1, 10, " + parts[1] + ")");
                oracle.afterWrites(new ServerCatalog(catalog).definition(t));
                server.executeIn(
                        t.database(),
                        "SET sql_mode = 'STRICT_ALL_TABLES'",
                        parts.length > 3 ? "SET " + parts[3] : "DO 0",
                        "ALTER TABLE t " + parts[2]);
                TableDefinition altered = new ServerCatalog(catalog).definition(t);
                List<Stop> stops = oracle.afterMigration(altered);
                server.executeIn(
                        t.database(),
                        "INSERT IGNORE INTO t (id, d, c) VALUES (2, 20, %s)"
                                .formatted(LABELS.contains(line) ? "2" : parts[1]));
                oracle.afterWrites(altered);

                softly.assertThat(oracle.takeFaults()).as(line).isEmpty();
                if (harmful) {
                    softly.assertThat(stops).as(line).anyMatch(stop -> !stop.needless());
                } else {
                    softly.assertThat(stops).as(line).isEmpty();
                }
            }
            assertThat(oracle.foldsChecked()).isPositive();
        }
        softly.assertAll();
    }
}
