package io.github.flinkbinlog.source.format.row;

import static io.github.flinkbinlog.source.format.row.FakeChange.integer;
import static io.github.flinkbinlog.source.format.row.FakeChange.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.Row;
import java.util.List;
import org.junit.jupiter.api.Test;

class RowDataConverterTest {
    private static final ColumnType INT = ColumnType.of(Kind.INT);
    private static final TableDefinition TABLE = Formats.table(INT, INT);
    private static final Row OLD = row(integer(1), integer(10));
    private static final Row NEW = row(integer(1), integer(11));
    private static final Row MOVED = row(integer(2), integer(10));
    private static final Row KEY_ONLY = row(integer(1), null);

    @Test
    void eachModeHasItsOwnRowsForAnUpdate() {
        assertThat(convert(keyed(Changelog.ALL), OLD, NEW)).isEqualTo("[-U[1, 10], +U[1, 11]]");
        assertThat(convert(keyed(Changelog.UPSERT), OLD, NEW)).isEqualTo("[+U[1, 11]]");
        assertThat(convert(keyed(Changelog.APPEND_ONLY), OLD, NEW))
                .isEqualTo("[+I[1, 10], +I[1, 11]]");
    }

    @Test
    void anUpdateOfTheDeclaredKeyIsADeleteAndAnInsert() {
        RowDataFormat all = keyed(Changelog.ALL);
        assertThat(convert(all, OLD, MOVED)).isEqualTo("[-D[1, 10], +I[2, 10]]");
        assertThat(convert(keyed(Changelog.UPSERT), OLD, MOVED))
                .isEqualTo("[-D[1, 10], +I[2, 10]]");
        assertThat(convert(all.withFields(all.fields().subList(1, 2)), OLD, MOVED))
                .isEqualTo("[-D[10], +I[10]]");
        assertThat(convert(Formats.format("INT", "INT"), OLD, MOVED))
                .isEqualTo("[-U[1, 10], +U[2, 10]]");
    }

    @Test
    void aPartialImageIsAnErrorOnlyWhereItLacksWhatIsNeeded() {
        RowDataFormat all = keyed(Changelog.ALL);
        Row changed = row(null, integer(11));
        assertThat(convert(all, OLD, changed)).isEqualTo("[-U[1, 10], +U[1, 11]]");
        assertThat(convert(keyed(Changelog.UPSERT), KEY_ONLY, changed)).isEqualTo("[+U[1, 11]]");
        assertThat(convert(keyed(Changelog.UPSERT), KEY_ONLY, null)).isEqualTo("[-D[1, null]]");
        assertThat(convert(all.withFields(all.fields().subList(0, 1)), KEY_ONLY, null))
                .isEqualTo("[-D[1]]");
        assertThatThrownBy(() -> convert(all, KEY_ONLY, changed))
                .hasMessageContainingAll("`C1` of shop.t", "binlog_row_image");
        assertThatThrownBy(() -> convert(keyed(Changelog.UPSERT), null, KEY_ONLY))
                .hasMessageContaining("binlog_row_image");
    }

    @Test
    void rowJsonMustBeWholeInAChangelog() {
        List<OutputField> json = List.of(new OutputField.Metadata("j", MetadataColumn.ROW_JSON));
        assertThat(convert(keyed(Changelog.ALL).withFields(json), OLD, row(null, integer(11))))
                .isEqualTo("[-U[{\"C0\":1,\"C1\":10}], +U[{\"C0\":1,\"C1\":11}]]");
        assertThat(convert(keyed(Changelog.APPEND_ONLY).withFields(json), KEY_ONLY, null))
                .isEqualTo("[+I[{\"C0\":1}]]");
        assertThatThrownBy(() -> convert(keyed(Changelog.ALL).withFields(json), KEY_ONLY, null))
                .hasMessageContaining("binlog_row_image");
    }

    @Test
    void aColumnMayBeLackingFromSomeTablesButNotFromAll() {
        RowDataFormat three = Formats.format("INT", "INT", "INT");
        three.validate(List.of(TABLE, Formats.table(INT, INT, INT)));
        assertThat(convert(three, null, OLD)).isEqualTo("[+I[1, 10, null]]");
        assertThatThrownBy(() -> three.validate(List.of(TABLE)))
                .hasMessageContainingAll("`c2`", "shop.t has [C0, C1]");
        assertThatThrownBy(() -> convert(Formats.format("INT", "INT", "INT NOT NULL"), null, OLD))
                .hasMessageContaining("shop.t has no column `c2`");
    }

    @Test
    void onlyEmittedColumnsAndTheKeyAreRead() {
        RowDataFormat format =
                Formats.format(Changelog.ALL, List.of("c0"), "INT", "INT", "STRING", "INT");
        RowDataFormat projected = format.withFields(format.fields().subList(1, 3));
        List<String> columns = List.of("C0", "C1", "C2", "C3");
        assertThat(columns.stream().filter(projected::reads)).containsExactly("C0", "C1", "C2");
        assertThat(columns.stream().filter(projected::readsAsText)).containsExactly("C2");
    }

    private static RowDataFormat keyed(Changelog changelog) {
        return Formats.format(changelog, List.of("c0"), "INT NOT NULL", "INT");
    }

    private static String convert(RowDataFormat format, Row before, Row after) {
        return Formats.convert(format, new FakeChange(TABLE, before, after)).toString();
    }
}
