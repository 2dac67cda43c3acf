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
        "scan.binlog.newly-added-table.enabled, true",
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
        "binary-keys, text, 'fail, hex, keep'",
        "changelog-mode, upsert, does not apply",
        "table.exclude, shop.t, tables.exclude",
        "database-name, shop, exclude each other"
    })
    void refusesABadOptionByName(String key, String value, String hint) {
        assertThatThrownBy(() -> PipelineChain.dataSource(with(key, value), Map.of()))
                .hasMessageContainingAll(key, hint);
    }

    /** A file may spell out any of them. Those with no default have a typical value. */
    @Test
    void takesEveryKeyOfFlinkCdcWithItsDefault() {
        Map<String, String> options = new HashMap<>(REQUIRED);
        """
        port=3306
        tables.exclude=shop.tmp_\\.*
        server-id=5400-5404
        server-time-zone=Asia/Shanghai
        schema-change.enabled=true
        metadata.list=op_ts
        include-comments.enabled=false
        treat-tinyint1-as-boolean.enabled=true
        use.legacy.json.format=true
        heartbeat.interval=30s
        connect.timeout=30s
        connect.max-retries=3
        connection.pool.size=20
        chunk-meta.group.size=1000
        chunk-key.even-distribution.factor.upper-bound=1000.0
        chunk-key.even-distribution.factor.lower-bound=0.05
        scan.snapshot.fetch.size=1024
        scan.newly-added-table.enabled=false
        scan.binlog.newly-added-table.enabled=false
        scan.parse.online.schema.changes.enabled=false
        scan.incremental.close-idle-reader.enabled=false
        scan.incremental.snapshot.chunk.size=8096
        scan.incremental.snapshot.chunk.key-column=shop.a:id;shop.b:n
        scan.incremental.snapshot.backfill.skip=false
        scan.incremental.snapshot.unbounded-chunk-first.enabled=false
        scan.startup.mode=specific-offset
        scan.startup.specific-offset.file=binlog.000003
        scan.startup.specific-offset.pos=4
        scan.startup.specific-offset.skip-events=0
        scan.startup.specific-offset.skip-rows=0
        """
                .lines()
                .map(line -> line.split("="))
                .forEach(entry -> options.put(entry[0], entry[1]));

        assertThat(PipelineChain.dataSource(options, Map.of()).getEventSourceProvider())
                .isNotNull();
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
