package io.github.flinkbinlog.schema.tablemap;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.MappedColumn;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.history.Scripts;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FunctionalIndexColumnsTest {
    private static final List<MappedColumn> INT_BIGINT_BIGINT_DATE =
            Stream.of(3, 8, 8, 10)
                    .map(
                            code ->
                                    new TableMapEvent.Column(
                                            code, 0, true, null, null, -1, null, -1, -1, null))
                    .map(MappedColumn::new)
                    .toList();

    @Test
    void placesHiddenColumnsByType() {
        assertThat(interleave("a INT, d DATE").orElseThrow())
                .extracting(Column::hidden)
                .containsExactly(false, true, true, false);
    }

    @Test
    void refusesWhereAColumnCouldBeEitherOrIsMissing() {
        assertThat(interleave("a INT, b BIGINT, d DATE")).isEmpty();
        assertThat(interleave("a INT, y YEAR")).isEmpty();
    }

    private static Optional<List<Column>> interleave(String columns) {
        TableDefinition table =
                Scripts.after("CREATE TABLE t (" + columns + ")").definition(Scripts.T);
        return FunctionalIndexColumns.interleave(table.columns(), INT_BIGINT_BIGINT_DATE);
    }
}
