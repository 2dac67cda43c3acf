package io.github.flinkbinlog.event;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The spellings of versions in greetings, variables and binlog files. */
class ServerVersionTest {
    @ParameterizedTest
    @CsvSource({
        "8.0.31, false, 80031",
        "5.7.44-48-log, false, 50744",
        "8.0.31-google, false, 80031",
        "26.7.0, false, 260700",
        "5.5.5-10.11.2-MariaDB-1:10.11.2+maria~ubu2204, true, 101102",
        "5.5.5-MariaDB, true, 50505",
        "5.1.32-maria-beta2, true, 50132"
    })
    void readsTheNumbersAndTheProduct(String text, boolean mariaDb, int number) {
        ServerVersion version = ServerVersion.parse(text).orElseThrow();
        assertThat(version.isMariaDb()).isEqualTo(mariaDb);
        assertThat(version.number()).isEqualTo(number);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "ProxySQL", "8.0-proxy"})
    void otherTextIsNoVersion(String text) {
        assertThat(ServerVersion.parse(text)).isEmpty();
    }
}
