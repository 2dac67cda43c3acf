package io.github.flinkbinlog.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomColumn;
import io.github.flinkbinlog.testing.RandomColumns;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ColumnTypeTest {

    @EveryFlavor
    void stateKeepsEveryType(Flavor flavor) {
        var columns = new RandomColumns(new Random(1), flavor);
        for (int round = 0; round < 20; round++) {
            for (RandomColumn column : columns.oneOfEach()) {
                var state = new ByteBuilder();
                column.type().writeTo(state);

                assertThat(ColumnType.readFrom(new ByteCursor(state.toByteArray())))
                        .isEqualTo(column.type());
            }
        }
    }

    @Test
    void spellingsOfOneTypeAreEqual() {
        assertThat(ColumnType.of(Kind.INT, 11, 0)).isEqualTo(ColumnType.of(Kind.INT));
        assertThat(ColumnType.of(Kind.BLOB, 300, 0)).isEqualTo(ColumnType.of(Kind.BLOB));
        assertThat(ColumnType.of(Kind.CHAR, 4, 0).withCollation(Collation.byId(63)))
                .isEqualTo(ColumnType.of(Kind.BINARY, 4, 0));
        assertThat(Collation.byName("UTF8_BIN")).isEqualTo(Collation.byName("utf8mb3_bin"));
    }

    @Test
    void unknownCollationsAreRefusedByName() {
        assertThatThrownBy(() -> Collation.byId(9999)).hasMessageContaining("9999");
        assertThatThrownBy(() -> Collation.byName("klingon_ci")).hasMessageContaining("klingon");
    }
}
