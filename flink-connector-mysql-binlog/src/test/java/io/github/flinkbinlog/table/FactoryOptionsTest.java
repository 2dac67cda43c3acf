package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.description.HtmlFormatter;
import org.apache.flink.table.factories.Factory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the factories tell Flink about their options. */
class FactoryOptionsTest {
    static Stream<Factory> factories() {
        return Stream.of(new BinlogTableFactory(), new BinlogCatalogFactory());
    }

    @ParameterizedTest
    @MethodSource("factories")
    void everyOptionHasADescription(Factory factory) {
        assertThat(factory.optionalOptions())
                .isNotEmpty()
                .allSatisfy(
                        option ->
                                assertThat(new HtmlFormatter().format(option.description()))
                                        .as(option.key())
                                        .endsWith("."));
    }

    @ParameterizedTest
    @MethodSource("factories")
    void valuesAndDefaultsHaveTheirTypes(Factory factory) {
        Map<String, ConfigOption<?>> options = byKey(factory);
        Configuration values = Configuration.fromMap(Map.of("connect.max-retries", "3"));

        assertThat((Object) values.get(options.get("connect.max-retries"))).isEqualTo(3L);
        assertThat(options.get("connect.timeout").defaultValue()).isEqualTo(Duration.ofSeconds(30));
        assertThat(options.get("verify-checksums").defaultValue()).isEqualTo(true);
        assertThat(options.get("scan.startup.mode").defaultValue()).isEqualTo("initial");
        assertThat(options.get("password").hasDefaultValue()).isFalse();
    }

    @Test
    void aCatalogListsItsOwnOptionsAndNoTablePatterns() {
        assertThat(byKey(new BinlogCatalogFactory()))
                .containsKeys("default-database", "type-mapping")
                .doesNotContainKeys("database-name", "table-name");
    }

    private static Map<String, ConfigOption<?>> byKey(Factory factory) {
        return factory.optionalOptions().stream()
                .collect(Collectors.toMap(ConfigOption::key, option -> option));
    }
}
