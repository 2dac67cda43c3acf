package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.DocPage;
import io.github.flinkbinlog.testing.PipelineChain;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineOptionsTest {
    private static final Map<String, String> REQUIRED =
            Map.of(
                    "hostname",
                    "db",
                    "username",
                    "cdc",
                    "password",
                    "secret",
                    "tables",
                    "shop.\\.*");

    private static Map<String, String> with(String key, String value) {
        Map<String, String> options = new HashMap<>(REQUIRED);
        options.put(key, value);
        return options;
    }

    @ParameterizedTest
    @CsvSource({
        "server-id, 5400-5404",
        "use.legacy.json.format, true",
        "scan.binlog.newly-added-table.enabled, true",
        "scan.incremental.snapshot.chunk.key-column, shop.t:id",
        "scan.parse.online.schema.changes.enabled, false",
        "chunk-meta.group.size, 1000",
        "jdbc.properties.useSSL, false",
        "ssl.mode, required",
        "hostname, 'a,b:3307'"
    })
    void takesTheKeysOfFlinkCdcAndOfTheConnector(String key, String value) {
        assertThat(PipelineChain.dataSource(with(key, value), Map.of()).isParallelMetadataSource())
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "tables, shop.*, shop.\\.*",
        "metadata.list, gtid, op_ts",
        "schema-change.enabled, no, 'true, false'",
        "treat-as-string.columns, shop.t, database.table.column",
        "changelog-mode, upsert, does not apply",
        "table.exclude, shop.t, tables.exclude",
        "database-name, shop, exclude each other"
    })
    void refusesABadOptionByName(String key, String value, String hint) {
        assertThatThrownBy(() -> PipelineChain.dataSource(with(key, value), Map.of()))
                .hasMessageContainingAll(key, hint);
    }

    @Test
    void batchModeNeedsASnapshot() {
        assertThatThrownBy(
                        () ->
                                PipelineChain.dataSource(
                                        REQUIRED, Map.of("execution.runtime-mode", "BATCH")))
                .hasMessageContaining("'scan.startup.mode' = 'snapshot'");
    }

    @Test
    void theManualListsEveryOptionOfItsOwn() {
        assertThat(DocPage.read("pipelines.md").text())
                .contains(
                        PipelineSourceOptions.OWN_KEYS.stream()
                                .map(key -> "`" + key + "`")
                                .toList());
    }
}
