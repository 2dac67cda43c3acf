package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.testing.Flavor;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Damaged DDL never throws, and leaves definitions that hold together and can be saved. */
class DdlFuzzTest {
    private static final List<String> SCRAPS =
            List.of(
                    """
                    ( ) , ' " ` \\ /* */ /*! /*M!100000 -- # . ; = 0 99999999999 x'z' b'1' 0xF NULL AS KEY TO
                    PARTITION WITH SELECT FIRST AFTER DEFAULT CHARSET COLLATE DROP ADD t PRIMARY ROW USING"""
                            .split("\\s"));
    private static final List<String> WRITES =
            List.of(
                    "WITH c AS (SELECT 1) UPDATE t a JOIN (o, c) ON a.x = 1 SET a.x = 2, y = 3",
                    "DELETE a.*, b FROM t a, shop.o b",
                    "LOAD DATA INFILE 'f' INTO TABLE t",
                    "CREATE DATABASE shop CHARSET latin1");

    @Test
    void damagedStatements() {
        long seed = Long.getLong("fuzz.seed", 1);
        Random random = new Random(seed);
        RandomDdl ddl = new RandomDdl(seed, Flavor.MARIADB);
        SchemaState start =
                Scripts.after("CREATE TABLE t (a INT)").withFilter(new TableFilter(".*", ".*"));
        SchemaState schemas = start;
        int changed = 0;
        int iterations = Integer.getInteger("fuzz.iterations", 5_000);
        for (int i = 0; i < iterations; i++) {
            ddl.sqlMode();
            String whole =
                    i % 10 == 0
                            ? WRITES.get(random.nextInt(WRITES.size()))
                            : ddl.statement(schemas.captured());
            String sql = damage(whole, random);
            SqlDialect dialect =
                    new SqlDialect(
                            random.nextBoolean(),
                            110000,
                            random.nextLong(),
                            random.nextBoolean(),
                            List.of());
            try {
                SchemaState next = check(schemas, Scripts.statement(dialect, sql));
                changed += next == schemas ? 0 : 1;
                schemas = next.captured().size() > 20 || i % 500 == 0 ? start : next;
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed + ", iteration " + i + ": " + sql, e);
            }
        }
        assertThat(changed).isGreaterThan(iterations / 10);
    }

    private static SchemaState check(SchemaState before, Statement statement) {
        SchemaState after = before.apply(statement).schemas();
        for (SchemaState schemas :
                List.of(
                        after,
                        after.rewind(List.of(statement)),
                        before.rewind(List.of(statement)))) {
            assertThat(Scripts.roundTrip(schemas)).isEqualTo(schemas);
            for (TableDefinition table : schemas.captured()) {
                assertThat(table.columns())
                        .isNotEmpty()
                        .extracting(Column::key)
                        .doesNotHaveDuplicates();
                assertThat(table.primaryKey()).doesNotContain(-1);
                assertThat(table.rowKey()).doesNotContain(-1);
            }
        }
        return after;
    }

    private static String damage(String sql, Random random) {
        StringBuilder text = new StringBuilder(sql);
        for (int n = random.nextInt(3); n > 0; n--) {
            int at = random.nextInt(text.length() + 1);
            switch (random.nextInt(4)) {
                case 0 -> text.setLength(at);
                case 1 -> text.delete(at, at + 1 + random.nextInt(8));
                default -> text.insert(at, " " + SCRAPS.get(random.nextInt(SCRAPS.size())) + " ");
            }
        }
        return text.toString();
    }
}
