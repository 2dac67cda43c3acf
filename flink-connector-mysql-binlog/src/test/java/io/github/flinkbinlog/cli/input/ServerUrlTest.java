package io.github.flinkbinlog.cli.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerUrlTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mysql://db1/shop | {HOST=db1, DATABASE=shop}",
                "mysql://me%40x:p@ss/w+rd%25?@[::1]:3307,db2/?ssl.mode=required | {HOST=[::1]:3307,db2, USER=me@x, PASSWORD=p@ss/w+rd%?, SSL_MODE=required}",
                "jdbc:mysql://db1:3306/shop?user=cdc&password=p@ss&useSSL=false | {HOST=db1:3306, USER=cdc, PASSWORD=p@ss, DATABASE=shop, SSL_MODE=disabled}",
                "jdbc:mysql://db1?verifyServerCertificate=true&requireSSL=true | {HOST=db1, SSL_MODE=verify-ca}",
                "jdbc:mariadb://db1?sslMode=verify-full&useSSL=false | {HOST=db1, SSL_MODE=verify-identity}"
            })
    void urlsOfOtherClientsAreRead(String url, String options) {
        assertThat(ServerUrl.parse(url, warning -> {})).hasToString(options);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mysql://u:hush",
                "mysql://u:hush%@h",
                "mysql://h?password=a&hush",
                "mysql://h?enabledTLSProtocols=hush"
            })
    void aWrongUrlIsNotShown(String url) {
        assertThatThrownBy(() -> ServerUrl.parse(url, warning -> {}))
                .isInstanceOf(BinlogException.class)
                .hasMessageNotContaining("hush");
    }
}
