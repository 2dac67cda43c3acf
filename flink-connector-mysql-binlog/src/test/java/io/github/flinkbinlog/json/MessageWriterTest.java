package io.github.flinkbinlog.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.Row;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class MessageWriterTest {
    private static final TableId ID = new TableId("shop", "t\"");
    private static final ColumnType INT = ColumnType.of(Kind.INT);
    private static final TableDefinition TABLE =
            TableDefinition.of(
                    ID,
                    List.of(
                            new Column("a", INT, false, false),
                                    new Column("b\\", INT, false, false),
                            new Column("c", INT, true, false),
                                    new Column("DB_ROW_HASH_1", INT, true, true)),
                    List.of(1, 0),
                    List.of(List.of(2, 0)));

    private record Place(
            boolean snapshot,
            String file,
            long position,
            int row,
            Gtid gtid,
            long serverId,
            long timestampSeconds,
            long commitMicros,
            long lastCommitted,
            long sequenceNumber,
            int partitionId,
            String query)
            implements Origin {}

    private record RowChange(
            Operation operation, TableDefinition table, Row before, Row after, Origin origin)
            implements Change {}

    /** Each cell is the call that it makes; null is a column that the image lacks. */
    private record Cells(List<Consumer<CellVisitor>> calls) implements Row {
        @SafeVarargs
        static Cells of(Consumer<CellVisitor>... calls) {
            return new Cells(Arrays.asList(calls));
        }

        @Override
        public boolean isPresent(int column) {
            return calls.get(column) != null;
        }

        @Override
        public boolean isNull(int column) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void read(int column, CellVisitor sink) {
            calls.get(column).accept(sink);
        }

        @Override
        public void readStored(int column, CellVisitor sink) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int size() {
            return calls.size();
        }

        @Override
        public Row copy() {
            return this;
        }
    }

    private static final Origin ORIGIN =
            new Place(
                    false,
                    "binlog.000002",
                    400,
                    1,
                    Gtid.parse("0-1-5"),
                    1,
                    1_700_000_000,
                    -1,
                    -1,
                    -1,
                    -1,
                    null);
    private static final Row WHOLE =
            Cells.of(
                    s -> s.integer(1),
                    s -> s.integer(2),
                    CellVisitor::nullValue,
                    s -> s.integer(9));
    private static final Row PARTIAL = Cells.of(null, null, s -> s.integer(3), null);

    private final ByteBuilder out = new ByteBuilder();

    @Test
    void aMessageLeavesOutHiddenAndAbsentColumns() {
        new MessageWriter(MessageFormat.MESSAGE)
                .write(new RowChange(Operation.UPDATE, TABLE, WHOLE, PARTIAL, ORIGIN), out);

        assertThat(out)
                .hasToString(
                        """
                {"schema":"shop","table":"t\\"","timestamp":"2023-11-14 22:13:20","operation":"update",\
                "primary":"b\\\\,a","keys":["b\\\\","a","c"],"columns":["a","b\\\\","c"],\
                "new":{"c":3},"old":{"a":1,"b\\\\":2,"c":null}}""");
    }

    @Test
    void theEnvelopeSaysWhereAChangeComesFrom() {
        new MessageWriter(MessageFormat.DEBEZIUM)
                .write(new RowChange(Operation.DELETE, TABLE, WHOLE, null, ORIGIN), out);

        assertThat(out.toString())
                .startsWith(
                        """
                {"before":{"a":1,"b\\\\":2,"c":null},"after":null,"source":{"connector":"mysql",\
                "ts_ms":1700000000000,"snapshot":"false","db":"shop","table":"t\\"","server_id":1,\
                "gtid":"0-1-5","file":"binlog.000002","pos":400,"row":1,"query":null},"op":"d","ts_ms":""");
    }

    @Test
    void theEnvelopeRefusesAPartialImageAndWritesNothing() {
        var change = new RowChange(Operation.UPDATE, TABLE, WHOLE, PARTIAL, ORIGIN);

        assertThatThrownBy(() -> new MessageWriter(MessageFormat.DEBEZIUM).write(change, out))
                .hasMessageContainingAll("Column a of shop", "binlog_row_image");
        assertThat(out.length()).isZero();
    }

    @Test
    void ofAllStatementsOnlyTruncateIsAMessage() {
        assertThat(
                        new MessageWriter(MessageFormat.MESSAGE)
                                .write(statement(StatementEffect.Kind.RESHAPED), out))
                .isFalse();
        assertThat(
                        new MessageWriter(MessageFormat.DEBEZIUM)
                                .write(statement(StatementEffect.Kind.TRUNCATED), out))
                .isFalse();
        assertThat(
                        new MessageWriter(MessageFormat.MESSAGE)
                                .write(statement(StatementEffect.Kind.TRUNCATED), out))
                .isTrue();

        assertThat(out)
                .hasToString(
                        """
                {"schema":"shop","table":"t\\"","timestamp":"2023-11-14 22:13:20","operation":"truncate"}""");
    }

    @Test
    void numbersAreExactAndNeverZeroFilled() {
        assertThat(
                        json(
                                new ColumnType(Kind.BIGINT, 0, 0, true, true, null, List.of()),
                                s -> s.integer(-1)))
                .isEqualTo("18446744073709551615");
        assertThat(
                        json(
                                new ColumnType(Kind.DECIMAL, 9, 2, true, true, null, List.of()),
                                s -> s.decimal(50)))
                .isEqualTo("0.50");
        assertThat(json(ColumnType.of(Kind.FLOAT), s -> s.floatValue(1.2345678f)))
                .isEqualTo("1.2345678");
        assertThat(json(ColumnType.of(Kind.YEAR), s -> s.integer(0))).isEqualTo("0");
    }

    @Test
    void documentsAndVectorsAreNested() {
        assertThat(json(ColumnType.of(Kind.JSON), text("[\"base64:type15:YQ\nYQ\", \"😀\"]")))
                .isEqualTo("[\"base64:type15:YQ\\nYQ\", \"😀\"]");
        assertThat(
                        json(
                                ColumnType.of(Kind.VECTOR),
                                s -> s.bytes(HexFormat.of().parseHex("0000803f000020c0"), 0, 8)))
                .isEqualTo("[1.0,-2.5]");
    }

    @Test
    void textStaysTextAndBytesAreBase64() {
        ColumnType type = ColumnType.of(Kind.TEXT);

        assertThat(json(type, text("\"},\n\0é"))).isEqualTo("\"\\\"},\\n\\u0000é\"");
        assertThat(json(type, s -> s.text(new byte[] {(byte) 0xff}, 0, 1))).isEqualTo("\"\ufffd\"");
        assertThat(json(type, s -> s.bytes(new byte[] {0, (byte) 0xff}, 1, 1)))
                .isEqualTo("\"/w==\"");
    }

    private static LoggedStatement statement(StatementEffect.Kind kind) {
        return new LoggedStatement(
                null, List.of(new StatementEffect(ID, kind, Set.of(), "DDL")), ORIGIN);
    }

    private static Consumer<CellVisitor> text(String text) {
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        return sink -> sink.text(utf8, 0, utf8.length);
    }

    private static String json(ColumnType type, Consumer<CellVisitor> cell) {
        var row = new ByteBuilder();
        TableDefinition table =
                TableDefinition.of(
                        ID, List.of(new Column("c", type, true, false)), List.of(), List.of());
        new RowJson().write(table, Cells.of(cell), row);
        return row.toString().replaceAll("^\\{\"c\":|}$", "");
    }
}
