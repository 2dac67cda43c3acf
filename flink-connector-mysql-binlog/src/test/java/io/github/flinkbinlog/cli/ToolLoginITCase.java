package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to name a server and its password that the mysql client and JDBC have taught. */
@Timeout(120)
class ToolLoginITCase {
    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    @TempDir Path home;

    private String filledIn(String text) {
        return text.replace("HOST", server.host())
                .replace("PORT", "" + server.port())
                .replace("HOME", home.toString());
    }

    private Tool run(String line, String... variables) {
        Map<String, String> environment = new HashMap<>(Map.of("HOME", home.toString()));
        Stream.of(variables)
                .forEach(pair -> environment.put(pair.split("=")[0], pair.split("=")[1]));
        return Tool.runWith(environment, new ByteBuilder(), (Object[]) filledIn(line).split(" "));
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(home.resolve(name), filledIn(text));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "files -hHOST -PPORT -ucdc -p",
                "files -h HOST -P PORT -u cdc -psecret",
                "--host=HOST --port=PORT --user=cdc --password=secret files",
                "files mysql://cdc@HOST -PPORT",
                "files mysql://HOST:PORT/shop -ucdc",
                "files jdbc:mysql://HOST:PORT/shop?user=cdc&useSSL=false&serverTimezone=UTC"
            })
    void flagsAndUrlsConnect(String line) {
        assertThat(run(line + " --no-defaults", "MYSQL_PWD=secret").lines())
                .isNotEmpty()
                .allMatch(file -> file.matches("\\S+\\.\\d{6}\t\\d+"));
    }

    @Test
    void optionFilesConnect() throws IOException {
        write(
                "other.cnf",
                "[client]\nhost = HOST\nport = PORT\nuser = cdc\npassword = \"secret\" # quoted");
        assertThat(run("files --defaults-file=HOME/other.cnf", "MYSQL_PWD=wrong").lines())
                .isNotEmpty();
        write(".my.cnf", "!include HOME/other.cnf");
        assertThat(run("files").lines()).isNotEmpty();
        assertThat(run("files mysql://cdc@HOST:PORT").lines()).isNotEmpty();
        assertThat(run("files --no-defaults").status()).isEqualTo(2);
    }

    @Test
    void aUrlWithAUserTakesNothingFromAnotherAccountsFile() throws IOException {
        write(".my.cnf", "[client]\nuser=root\npassword=other\nssl-ca=/missing");
        assertThat(run("files mysql://cdc@HOST:PORT", "MYSQL_PWD=secret").lines()).isNotEmpty();
        assertThat(run("files mysql://cdc@HOST:PORT").err()).contains("using password: NO");
    }

    @Test
    void aDenialComesWithWhatIsDoubtfulAboutThePassword() throws IOException {
        write("password", "secret  \n");
        write("cut.cnf", "[client]\npassword=sec#ret");
        Map.of(
                        "files --password-file HOME/password", "trailing spaces",
                        "check --password-file HOME/password", "trailing spaces",
                        "files --defaults-file HOME/cut.cnf", "line 2 of",
                        "files --no-defaults", "No password was given")
                .forEach(
                        (line, hint) -> {
                            Tool run = run(line + " mysql://cdc@HOST:PORT");
                            assertThat(run.out() + run.err())
                                    .contains("Access denied", hint)
                                    .doesNotContain("secret");
                            assertThat(run.status()).isEqualTo(ServerCommand.FAILED);
                        });
    }

    @Test
    void sslCertNamesTheClientsCertificate() {
        assertThat(
                        run(
                                        "files --ssl-cert HOME/missing.pem mysql://cdc@HOST:PORT",
                                        "MYSQL_PWD=secret")
                                .err())
                .contains("missing.pem")
                .doesNotContain("Unknown option");
    }

    @Test
    void theDatabaseInAUrlSelectsItsTables() {
        FilePosition start = server.endPosition();
        String first = server.newDatabase();
        for (String database : List.of(first, server.newDatabase())) {
            server.executeIn(database, "CREATE TABLE t (id INT)", "INSERT INTO t VALUES (1)");
        }
        assertThat(
                        run(
                                        "changes --start-position "
                                                + start
                                                + " mysql://cdc@HOST:PORT/"
                                                + first,
                                        "MYSQL_PWD=secret")
                                .values("/schema"))
                .containsExactly(first);
    }
}
