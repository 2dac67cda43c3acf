package io.github.flinkbinlog.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableFilterTest {
    @ParameterizedTest
    @CsvSource({
        "shop, a|b, SHOP, B, true",
        "shop, a|b, shop, ab, false",
        "shop, a, shop2, a, false",
        ".*, .*, mysql, user, false",
        ".*, .*, shop, _t_gho, false",
        "shop, _t_new, shop, _t_new, true"
    })
    void matches(String databases, String tables, String database, String table, boolean expected) {
        assertThat(new TableFilter(databases, tables).matches(new TableId(database, table)))
                .isEqualTo(expected);
    }

    @Test
    void namesTheOptionOfABadPattern() {
        assertThatThrownBy(() -> new TableFilter("shop", "*"))
                .isInstanceOf(BinlogException.class)
                .hasMessageContainingAll("table-name", ".*");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "shop.\\.*; ; SHOP; orders; true",
                "shop.\\.*; shop.order\\.+; shop; orders; false",
                "shop.\\.*; shop.t; shop; _t_gho; false",
                "a.x, db[12].user_\\d+; ; db2; user_17; true",
                "a.x, b.y; ; a; y; false",
                "a.x{1\\,2},; ; a; xx; true",
                "\\.*.\\.*; ; mysql; user; false"
            })
    void matchesLists(
            String included, String excluded, String database, String table, boolean expected) {
        TableFilter filter =
                TableFilter.of(NamePatterns.ofTables(included))
                        .excluding(NamePatterns.ofTables(excluded == null ? "" : excluded));
        ByteBuilder stored = new ByteBuilder();
        filter.writeTo(stored);
        TableFilter restored = TableFilter.readFrom(new ByteCursor(stored.toByteArray()), 2);

        assertThat(restored).isEqualTo(filter);
        assertThat(restored.matches(new TableId(database, table))).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"orders", "shop.*", "shop..*", "shop.orders.*", "shop."})
    void explainsTheSyntaxOfABadList(String list) {
        assertThatThrownBy(() -> NamePatterns.ofTables(list)).hasMessageContaining("shop.\\.*");
    }
}
