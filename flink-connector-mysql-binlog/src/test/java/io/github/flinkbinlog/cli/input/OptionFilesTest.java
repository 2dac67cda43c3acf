package io.github.flinkbinlog.cli.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Option files, as the mysql client reads them. */
class OptionFilesTest {
    private final List<String> warnings = new ArrayList<>();
    @TempDir Path home;

    private Map<ClientOption, String> read(String text) throws IOException {
        OptionFiles files = new OptionFiles(home.toString(), "_replica", warnings::add);
        files.read(Files.writeString(home.resolve("given.cnf"), text).toString());
        return files.options();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "password = two words | two words",
                "password=\" padded \" | ~ padded ~",
                "password='a#b' # comment | a#b",
                "password=a#b | a",
                "password=a;b=c | a;b=c",
                "password=\"a\\\"#b\" | a\"#b",
                "password=\"unpaired | \"unpaired",
                "password=a\\sb\\\\c\\d\\ | a b\\c\\d\\",
                "loose_password=x | x",
                "password= | ~~"
            })
    void valuesAreUnquotedAndUnescaped(String line, String password) throws IOException {
        assertThat(read("\ufeff[client]\r\n" + line + "\r\n"))
                .isEqualTo(Map.of(ClientOption.PASSWORD, password));
    }

    @Test
    void theLastLineOfAnyClientGroupCounts() throws IOException {
        Path folder = Files.createDirectory(home.resolve("conf.d"));
        Files.writeString(folder.resolve("b.cnf"), "[mysqlbinlog]\nport=2\n[mysqld]");
        Files.writeString(folder.resolve("a.cnf"), "[client]\nport=1");
        Files.writeString(folder.resolve("c.cnf.bak"), "[client]\nport=3");
        assertThat(
                        read(
                                """
                ; comment
                [Client]
                password=asked-for-below
                !includedir ~/conf.d
                !include ~/missing.cnf
                host=db1
                password
                skip_ssl
                [client_replica]
                user=cdc
                [mysqldump]
                user=backup
                """))
                .isEqualTo(
                        Map.of(
                                ClientOption.HOST,
                                "db1",
                                ClientOption.PORT,
                                "2",
                                ClientOption.USER,
                                "cdc",
                                ClientOption.SSL_MODE,
                                "disabled"));
        assertThat(warnings).singleElement().asString().contains("missing.cnf");
    }

    @Test
    void theUsersOwnFileIsReadLast() throws IOException {
        Files.writeString(home.resolve("my.cnf"), "[client]\nhost=first\nuser=first\nport=1");
        Files.writeString(home.resolve("extra.cnf"), "[client]\nuser=second\nport=2");
        Files.writeString(home.resolve(".my.cnf"), "[client]\nport=3");
        OptionFiles files = new OptionFiles(home.toString(), "", warnings::add);
        files.readUsual(Map.of("MYSQL_HOME", home.toString()), "~/extra.cnf");
        assertThat(files.options())
                .containsAllEntriesOf(
                        Map.of(
                                ClientOption.HOST,
                                "first",
                                ClientOption.USER,
                                "second",
                                ClientOption.PORT,
                                "3"));
    }

    @Test
    void aFileThatAnyoneMayWriteIsIgnored() throws IOException {
        Files.setPosixFilePermissions(
                Files.createFile(home.resolve("given.cnf")),
                PosixFilePermissions.fromString("rw-rw-rw-"));
        assertThat(read("[client]\nhost=elsewhere")).isEmpty();
        assertThat(warnings).singleElement().asString().contains("chmod");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "#\npassword=hush",
                "[client]\npassword: hush",
                "#\n[client",
                "[client]\nport=hush",
                "#\n!include ~/given.cnf"
            })
    void aWrongLineIsNamedButNotShown(String text) {
        assertThatThrownBy(() -> read(text))
                .hasMessageContaining("line 2 of")
                .hasMessageNotContaining("hush");
    }
}
