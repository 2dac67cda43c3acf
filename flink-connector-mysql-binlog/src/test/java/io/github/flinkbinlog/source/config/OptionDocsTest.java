package io.github.flinkbinlog.source.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.source.format.row.MetadataColumn;
import io.github.flinkbinlog.testing.DocPage;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** Holds the manual's tables against the code. */
class OptionDocsTest {
    @Test
    void everyOptionIsListedWithItsDefault() {
        assertThat(DocPage.read("options.md").rowsUnder("| Option | Default |"))
                .map(row -> row.subList(0, 2))
                .containsExactlyInAnyOrderElementsOf(
                        Options.ALL.stream()
                                .map(
                                        option ->
                                                List.of(
                                                        option.key(),
                                                        Objects.toString(
                                                                option.defaultValue(), "")))
                                .toList());
    }

    @Test
    void everyMetadataColumnIsListedWithItsType() {
        assertThat(DocPage.read("metadata.md").rowsUnder("| Key | Type |"))
                .map(row -> row.subList(0, 2))
                .containsExactlyElementsOf(
                        Arrays.stream(MetadataColumn.values())
                                .map(column -> List.of(column.key(), column.dataType().toString()))
                                .toList());
    }

    @Test
    void everyKeyOfFlinkCdcIsListed() {
        assertThat(DocPage.read("flink-cdc.md").text())
                .contains(FlinkCdcOptions.keys().map(key -> "`" + key + "`").toList());
    }
}
