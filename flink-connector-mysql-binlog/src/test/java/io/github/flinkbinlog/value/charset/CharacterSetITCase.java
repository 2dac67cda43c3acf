package io.github.flinkbinlog.value.charset;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;

/** Holds every character set and collation against the server's own answers. */
class CharacterSetITCase {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    @EveryFlavor
    void everyCharacterConvertsAsOnTheServer(Flavor flavor) throws SQLException {
        TestServer server = TestServer.shared(flavor);
        var softly = new SoftAssertions();
        try (var characters = new ServerCharacters(server)) {
            for (List<String> row : server.query("SHOW CHARACTER SET")) {
                CharacterSet charset = CharacterSet.byName(row.get(0));
                softly.assertThat(charset.maxBytes())
                        .as(charset.name())
                        .isEqualTo(Integer.parseInt(row.get(3)));
                if (!charset.isBinary() && !charset.isUtf8()) {
                    softly.assertThat(differences(charset, characters.all(charset)))
                            .as(charset.name())
                            .isEmpty();
                }
            }
        }
        softly.assertAll();
    }

    @EveryFlavor
    void everyCollationIdGivesItsCharacterSet(Flavor flavor) throws SQLException {
        TestServer server = TestServer.shared(flavor);
        List<List<String>> collations = ServerCharacters.collations(server);
        assertThat(collations).hasSizeGreaterThan(200);
        try (var characters = new ServerCharacters(server)) {
            for (List<String> row : collations) {
                Collation collation = Collation.byId(Integer.parseInt(row.get(0)));
                CharacterSet charset = collation.charset();
                assertThat(charset.name()).isEqualTo(CharacterSet.byName(row.get(1)).name());
                // MariaDB has another name for MySQL's Croatian collations.
                assertThat(collation.name())
                        .isEqualTo(Collation.byName(row.get(2)).name().replace("_mysql561", ""));
                if (charset.maxBytes() == 1 && !charset.isBinary()) {
                    assertThat(differences(charset, characters.under(row.get(2))))
                            .as(row.get(2))
                            .isEmpty();
                }
            }
        }
    }

    /** The first few characters that we decode otherwise. Each is doubled, to check its length. */
    private static List<String> differences(CharacterSet charset, Map<String, String> expected) {
        assertThat(expected).as(charset.name()).hasSizeGreaterThanOrEqualTo(128);
        List<String> found = new ArrayList<>();
        expected.forEach(
                (character, utf8) -> {
                    if (found.size() < 10
                            && !decode(charset, character + character).equals(utf8 + utf8)) {
                        found.add(
                                character + " is " + utf8 + ", not " + decode(charset, character));
                    }
                });
        return found;
    }

    private static String decode(CharacterSet charset, String hex) {
        byte[] bytes = HEX.parseHex(hex);
        var utf8 = new ByteBuilder(8);
        charset.toUtf8(bytes, 0, bytes.length, utf8);
        return HEX.formatHex(utf8.toByteArray());
    }
}
