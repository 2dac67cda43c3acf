package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts of several statements, with a checkpoint and a restore after each. */
class OnlineSwapsTest {
    private static final String COLUMNS =
            "(id INT PRIMARY KEY, a INT, b INT, d DECIMAL(6,2), s VARCHAR(9), g INT AS (a + 1) STORED, UNIQUE (s))";
    private static final String VITESS_ID = "6ace8bcef73211ea87e9f875a4d24e90_20200915120410";

    /** Runs a script in which {@code FILL name} stands for logged rows, and lists the effects. */
    private static String effects(String pattern, String table, String script) {
        SchemaState schemas =
                Scripts.run(
                        SchemaState.empty(new TableFilter("shop.*", pattern)),
                        "CREATE DATABASE shop; CREATE TABLE " + table + COLUMNS);
        List<String> effects = new ArrayList<>();
        for (String sql : script.split("; ")) {
            if (sql.startsWith("FILL ")) {
                schemas = schemas.withRowsIn(new TableId("shop", sql.substring(5)));
            } else {
                SchemaState.Applied applied =
                        schemas.applyWatchingRows(Scripts.statement(Scripts.MYSQL, sql));
                for (StatementEffect effect : applied.effects()) {
                    if (effect.kind() != StatementEffect.Kind.RESHAPED
                            && effect.kind() != StatementEffect.Kind.CREATED) {
                        effects.add(
                                effect.columns().isEmpty()
                                        ? effect.kind().name()
                                        : effect.columns().toString());
                    }
                }
                schemas = applied.schemas();
            }
            SchemaState restored = Scripts.roundTrip(schemas);
            assertThat(restored).isEqualTo(schemas);
            schemas = restored;
        }
        return String.join(" ", effects);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            ADD w INT; FILL                                             |
            DROP b, ADD b INT; FILL                                     | [b]
            DROP b; ADD b INT; FILL                                     | [b]
            DROP b; ADD w INT; FILL                                     | [b]
            DROP a, ADD a INT FIRST; FILL                               | [a, g]
            CHANGE b d INT, CHANGE d b DECIMAL(6,2); FILL               | [b, d]
            RENAME COLUMN b TO x; RENAME COLUMN x TO y; FILL            | [b, y]
            RENAME COLUMN b TO x; RENAME COLUMN x TO B; FILL            |
            ADD w INT; RENAME COLUMN w TO x; FILL                       |
            MODIFY d DECIMAL(6,1); MODIFY d DECIMAL(6,2); FILL          |
            MODIFY d DECIMAL(6,1); FILL; MODIFY d DECIMAL(6,2)          | [d]
            FILL; MODIFY d DECIMAL(6,1); MODIFY d DECIMAL(6,2)          | [d]
            ADD w INT DEFAULT 5; FILL; ALTER w DROP DEFAULT             | [w]
            MODIFY b BIGINT; FILL; ADD KEY (b)                          |
            MODIFY g INT; FILL                                          | [g]
            FILL; TRUNCATE PARTITION p0                                 | ROWS_CHANGED
            ENGINE = BLACKHOLE; FILL                                    | ROWS_CHANGED
            ADD w INT                                                   | ROWS_AT_RISK
            ADD UNIQUE (b); FILL                                        | ROWS_AT_RISK
            CHANGE b w SERIAL; FILL                                     | [b, w] ROWS_AT_RISK
            ADD UNIQUE (b, id); FILL                                    |
            ADD w INT UNIQUE; FILL                                      |
            ADD UNIQUE (s(3)); FILL                                     | ROWS_AT_RISK
            DROP PRIMARY KEY, ADD PRIMARY KEY (id), DROP KEY s; FILL    |
            MODIFY s VARCHAR(20); FILL                                  |
            MODIFY s VARCHAR(5); FILL                                   | [s] ROWS_AT_RISK
            MODIFY s VARCHAR(9) COLLATE utf8mb4_unicode_ci; FILL        | ROWS_AT_RISK
            ADD CONSTRAINT c CHECK (b > 0); FILL                        | ROWS_AT_RISK
            ADD FOREIGN KEY (b) REFERENCES o (id); FILL                 | ROWS_AT_RISK
            PARTITION BY LIST (id) (PARTITION p VALUES IN (1)); FILL    | ROWS_AT_RISK
            """)
    void judgesTheDdlOfTheCopy(String steps, String expected) {
        StringBuilder script = new StringBuilder("CREATE TABLE _t_gho LIKE t; ");
        for (String step : steps.split("; ")) {
            script.append(step.equals("FILL") ? "FILL _t_gho" : "ALTER TABLE _t_gho " + step);
            script.append("; ");
        }
        script.append("RENAME TABLE t TO _t_del, _t_gho TO t; DROP TABLE _t_del");

        assertThat(effects("t", "t", script.toString()))
                .isEqualTo(Objects.requireNonNullElse(expected, ""));
    }

    /** In the names, {@code <n>} stands for the first n characters of the table's name. */
    @ParameterizedTest
    @CsvSource({
        "47, _<47>_gho, _<44>_20240301120000_del, _<47>_ghc",
        "64, _<59>_gho, _<59>_del, _<59>_ghk",
        "9, _<9>_new, _<9>_old_20240301_120000, _<9>_chkpnt",
        "64, _<59>_new, _<43>_old_20240301_120000, _<56>_chkpnt",
        "9, __<9>_new, ___<9>_old, _spirit_sentinel",
        "60, _<60>_ne, _<60>_ol, _spirit_checkpoint",
        "62, _<62>_, __<62>, _spirit_checkpoint",
        "64, _<63>, __<62>, _spirit_checkpoint",
        "9, lhmn_<9>, lhma_2024_03_01_12_00_00_123_<9>, _spirit_checkpoint",
        "64, lhmn_<59>, lhma_2024_03_01_12_00_00_123_<35>, _spirit_checkpoint",
        "9, __osc_new_<9>, __osc_old_<9>, __osc_chg_<9>",
        "9, __oak_<9>, __arc_<9>, _spirit_checkpoint",
        "9, tp_4711_ogt_<9>, tp_4711_del_<9>, tp_4711_ogl_<9>",
        "9, _vt_vrp_" + VITESS_ID + "_, _vt_hld_" + VITESS_ID + "_, _vt_prg_" + VITESS_ID + "_",
        "9, _forced_gho, _forced_del, _forced_ghc"
    })
    void knowsTheNamesOfTheTools(int length, String copy, String aside, String helper) {
        String table = "abcdefgh".repeat(9).substring(0, length);
        String script =
                """
                CREATE TABLE %2$s LIKE %1$s; CREATE TABLE %4$s (a INT); ALTER TABLE %2$s ADD w INT; \
                FILL %2$s; FILL %4$s; RENAME TABLE %1$s TO %3$s, %2$s TO %1$s; DROP TABLE %3$s, %4$s"""
                        .formatted(table, copy, aside, helper);
        for (int n = 1; n <= length; n++) {
            script = script.replace("<" + n + ">", table.substring(0, n));
        }

        assertThat(effects(table, table, script)).isEmpty();
        assertThat(effects(".*", table, script)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            ALTER TABLE t RENAME _t_del; ALTER TABLE _t_gho RENAME t   |
            ALTER TABLE t RENAME _t_del; ALTER TABLE _t_del RENAME t   |
            ALTER TABLE t RENAME _t_del; CREATE TABLE t (a INT)        | ROWS_CHANGED
            ALTER TABLE t RENAME _t_del; DROP TABLE _t_del             | ROWS_CHANGED
            ALTER TABLE t RENAME _t_del; CREATE TABLE o LIKE _t_del; RENAME TABLE o TO t | ROWS_CHANGED
            RENAME TABLE t TO backup, _t_gho TO t                      | ROWS_CHANGED ROWS_CHANGED
            RENAME TABLE t TO _vt_hld_6ace8bcef73211ea87e9f875a4d24e90_20200915120410_ | ROWS_CHANGED
            """)
    void stopsIfTheCopyDoesNotTakeThePlace(String steps, String expected) {
        assertThat(effects("t", "t", "CREATE TABLE _t_gho LIKE t; FILL _t_gho; " + steps))
                .isEqualTo(Objects.requireNonNullElse(expected, ""));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            ALTER TABLE t_1 ADD x INT NOT NULL, DROP b, CHANGE d e INT          |
            ALTER IGNORE TABLE t_1 DROP PARTITION p; ALTER TABLE t_1 SHUFFLE    |
            TRUNCATE t_1; FILL t_1; TRUNCATE t_1                                | TRUNCATED_WHILE_EMPTY TRUNCATED
            DROP TABLE t_1; CREATE TABLE t_1 LIKE unknown; ALTER TABLE t_1 DROP b; ALTER TABLE t_1 DROP a |
            RENAME TABLE t_1 TO o; ALTER TABLE o DROP b; RENAME TABLE o TO t_2; DROP TABLE t_2 |
            CREATE TABLE _t_1_gho LIKE t_1; ALTER TABLE _t_1_gho DROP b; RENAME TABLE t_1 TO _t_1_del, _t_1_gho TO t_1 |
            CREATE DATABASE shop_2; CREATE TABLE shop_2.t (a INT); DROP DATABASE shop_2 |
            FILL t_1; ALTER TABLE t_1 DROP b                                    | [b]
            FILL T_1; ALTER TABLE t_1 DROP b                                    | [b]
            INSERT INTO t_1 SET id = 1; ALTER TABLE t_1 DROP b                  | STATEMENT_DML [b]
            CREATE TABLE o LIKE t; FILL o; RENAME TABLE o TO t_2                | ROWS_CHANGED
            CREATE TABLE o LIKE t; INSERT INTO o SET id = 1; RENAME TABLE o TO t_2 | ROWS_CHANGED
            CREATE TABLE o SELECT 1; RENAME TABLE o TO t_2                      | ROWS_CHANGED
            CREATE TABLE IF NOT EXISTS o (a INT); RENAME TABLE o TO t_2         | ROWS_CHANGED
            CREATE TABLE IF NOT EXISTS t (a INT); DROP TABLE t                  | ROWS_CHANGED
            ALTER TABLE t_1 IMPORT TABLESPACE; ALTER TABLE t_1 DROP b           | ROWS_CHANGED [b]
            ALTER TABLE o EXCHANGE PARTITION p WITH TABLE t_1; DROP TABLE t_1   | ROWS_CHANGED ROWS_CHANGED
            ALTER TABLE t_1 ENGINE = BLACKHOLE                                  | ROWS_CHANGED
            """)
    void ddlOnAnEmptyTableIsHarmless(String steps, String expected) {
        assertThat(effects("t(_\\d)?", "t", "CREATE TABLE t_1 LIKE t; " + steps))
                .isEqualTo(Objects.requireNonNullElse(expected, ""));
    }

    @Test
    void onMariaDbAColumnThatIsDroppedAddedAndModifiedAtOnceIsReplaced() {
        Statement statement =
                Scripts.statement(
                        Scripts.MARIADB, "ALTER TABLE _t_gho DROP b, ADD b INT, MODIFY b BIGINT");
        List<AlterClause> clauses =
                ((ParsedStatement.AlterTable) statement.command()).alterations();

        CopyHistory history =
                CopyHistory.start(null).after(clauses, List.of(), List.of(), List.of());

        assertThat(history.isReplaced("b")).isTrue();
    }
}
