package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaStateTest {
    private static final String CREATE = "CREATE TABLE t (id INT PRIMARY KEY, a INT, b BIGINT)";
    private static final String COLUMNS = "id INT NOT NULL, a INT, b BIGINT";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            textBlock =
                    """
            ALTER TABLE t CHANGE a b INT, CHANGE b a BIGINT      | id INT NOT NULL, b INT, a BIGINT
            ALTER TABLE t ADD x BIT AFTER b, MODIFY b INT FIRST  | b INT, id INT NOT NULL, a INT, x BIT(1)
            ALTER TABLE t DROP a /*!80023 , DROP b */            | id INT NOT NULL
            ALTER TABLE t DROP a /*!90000 , DROP b */            | id INT NOT NULL, b BIGINT
            ALTER TABLE t DROP a /*M! , DROP b */ # , DROP id    | id INT NOT NULL, b BIGINT
            ALTER TABLE t DROP a, MODIFY b INT NOT NULL REFERENCES o (x) ON DELETE SET NULL | id INT NOT NULL, b INT NOT NULL
            ALTER TABLE t DROP a, DROP b, ADD s TEXT(64), ADD v VECTOR(3) | id INT NOT NULL, s TEXT, v VECTOR(3)
            ALTER TABLE t DROP a, DROP b PARTITION BY KEY (id) PARTITIONS 2 | id INT NOT NULL
            ALTER TABLE t ADD x HOLOGRAM                         | unknown
            RENAME TABLE t TO x; ALTER TABLE x DROP a, RENAME t  | id INT NOT NULL, b BIGINT
            DROP TABLE t; CREATE TABLE t LIKE never_seen         | unknown
            DROP TABLE t; CREATE TABLE IF NOT EXISTS t (z INT)   | z INT
            DROP TABLE t; CREATE TABLE t (z INT) START TRANSACTION ENGINE=InnoDB | z INT
            ALTER TABLE T ADD x INT                              | unknown
            """)
    void follows(String script, String columns) {
        assertThat(Scripts.columns(Scripts.after(CREATE + ";" + script))).isEqualTo(columns);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ALTER TABLE t ADD x INT FIRST, ADD UNIQUE (a, x)",
                "ALTER TABLE t RENAME COLUMN a TO b, RENAME COLUMN b TO a",
                "ALTER TABLE t ADD x INT, RENAME gone; CREATE TABLE t (other TEXT)",
                "CREATE INDEX i ON t (a); DROP INDEX i ON t; TRUNCATE t",
                "CREATE TABLE IF NOT EXISTS t (b INT, a INT)",
                "CREATE TABLE _t_gho LIKE t; ALTER TABLE _t_gho ADD w INT; RENAME TABLE t TO _t_del, _t_gho TO t; DROP TABLE _t_del"
            })
    void rewindsExactly(String script) {
        SchemaState rewound =
                Scripts.after(CREATE + ";" + script).rewind(Scripts.statements(script));

        assertThat(Scripts.columns(rewound)).isEqualTo(COLUMNS);
        assertThat(rewound.definition(Scripts.T).primaryKey()).containsExactly(0);
        assertThat(rewound.definition(Scripts.T).uniqueKeys()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ALTER TABLE t MODIFY b BIGINT AFTER id",
                "ALTER TABLE t DROP a",
                "ALTER TABLE t ADD IF NOT EXISTS a INT",
                "ALTER TABLE t CONVERT TO CHARSET latin1",
                "DROP TABLE t; " + CREATE,
                "DROP DATABASE shop; CREATE DATABASE shop; " + CREATE
            })
    void rewindForgetsWhatWasDestroyed(String script) {
        SchemaState rewound =
                Scripts.after(CREATE + ";" + script).rewind(Scripts.statements(script));

        assertThat(rewound.definition(Scripts.T)).isNull();
    }

    @Test
    void doesNotTrustACreateThatMayHaveDoneNothing() {
        SchemaState blank = SchemaState.empty(new TableFilter("shop", "t"));

        assertThat(Scripts.run(blank, "CREATE TABLE IF NOT EXISTS t (a INT)").captured()).isEmpty();
        assertThat(Scripts.run(blank, "CREATE TABLE t (a INT)").captured()).hasSize(1);
    }

    @Test
    void staysTheSameInstanceWhenNothingChanges() {
        SchemaState schemas = Scripts.after(CREATE);

        assertThat(Scripts.run(schemas, "GRANT ALL ON t TO x; ALTER TABLE t FORCE; DROP TABLE o"))
                .isSameAs(schemas);
    }

    @Test
    void remembersOnlySoManyOtherTablesButKeepsWorkingCopies() {
        String many =
                IntStream.rangeClosed(0, MutableSchemaState.LIMIT)
                        .mapToObj(i -> "CREATE TABLE o" + i + " (a INT)")
                        .collect(Collectors.joining(";"));
        SchemaState schemas = Scripts.after(CREATE + "; CREATE TABLE _t_gho LIKE t;" + many);

        assertThat(schemas.definition(new TableId("shop", "o0"))).isNull();
        assertThat(schemas.definition(new TableId("shop", "o2"))).isNotNull();
        assertThat(schemas.definition(new TableId("shop", "_t_gho"))).isNotNull();
    }

    @Test
    void tenThousandShardsTakeLittleMoreThanTheirNames() {
        SchemaState one = Scripts.after(CREATE);
        MutableSchemaState known =
                new MutableSchemaState(one.filter(), MutableSchemaState.NameCase.EXACT);
        IntStream.range(0, 10_000)
                .forEach(
                        i ->
                                known.put(
                                        new TableId("shop", "t_" + i),
                                        one.definition(Scripts.T).layout()));
        SchemaState shards = new SchemaState(known);
        ByteBuilder out = new ByteBuilder();
        shards.writeTo(out);

        assertThat(out.length()).isLessThan(140_000);
        assertThat(Scripts.roundTrip(shards)).isEqualTo(shards);
    }

    @Test
    void definitionsReadAlikeUnlessNamesOrTypesDiffer() {
        TableDefinition table = Scripts.after(CREATE).definition(Scripts.T);

        assertThat(
                        Stream.of(
                                "ADD KEY (a), ALTER b SET DEFAULT 1",
                                "MODIFY a INT FIRST",
                                "MODIFY a INT UNSIGNED"))
                .map(
                        clause ->
                                Scripts.after(CREATE + "; ALTER TABLE t " + clause)
                                        .definition(Scripts.T))
                .map(table::readsAlike)
                .containsExactly(true, false, false);
    }

    @Test
    void fillsOnlyWhatItLacks() {
        SchemaState other = Scripts.after("CREATE TABLE t (z INT); CREATE TABLE t_1 (y INT)");
        SchemaState filled = Scripts.after(CREATE).fillFrom(other);

        assertThat(Scripts.columns(filled)).isEqualTo(COLUMNS);
        assertThat(filled.captured()).hasSize(2);
    }

    @Test
    void aWiderFilterCapturesTablesThatWereAlreadyFollowed() {
        SchemaState schemas =
                Scripts.after(CREATE + "; CREATE TABLE o (a INT); CREATE TABLE _t_new LIKE t");

        assertThat(schemas.withFilter(new TableFilter(".*", ".*")).captured())
                .extracting(table -> table.id().table())
                .containsExactly("o", "t");
    }

    @Test
    void rowKeyIsAUniqueKeyOnWholeNotNullColumns() {
        SchemaState schemas =
                Scripts.after(
                        "CREATE TABLE t (a INT UNIQUE, b CHAR(9) NOT NULL, c INT NOT NULL UNIQUE, UNIQUE (b(2)))");

        assertThat(schemas.definition(Scripts.T).rowKey()).containsExactly(2);
    }
}
