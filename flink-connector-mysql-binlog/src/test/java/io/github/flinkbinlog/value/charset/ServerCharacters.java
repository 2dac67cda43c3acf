package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Asks a server what every character of a character set converts to. */
final class ServerCharacters implements AutoCloseable {
    private final Connection root;
    private final Statement statement;

    ServerCharacters(TestServer server) throws SQLException {
        root = server.connect(server.newDatabase());
        statement = root.createStatement();
        statement.execute("SET sql_log_bin = 0, sql_mode = ''");
        statement.execute("CREATE TABLE n (i INT PRIMARY KEY)");
        statement.execute(
                IntStream.range(0, 256)
                        .mapToObj(i -> "(" + i + ")")
                        .collect(Collectors.joining(",", "INSERT INTO n VALUES ", "")));
    }

    /** The id, character set and name of each collation. */
    static List<List<String>> collations(TestServer server) {
        String source =
                server.flavor().isMariaDb()
                        ? "full_collation_name FROM information_schema.collation_character_set_applicability"
                        : "collation_name FROM information_schema.collations";
        return server.query("SELECT id, character_set_name, " + source);
    }

    /** Every byte sequence that the server takes for one character, and its UTF-8; both in hex. */
    Map<String, String> all(CharacterSet charset) throws SQLException {
        Map<String, String> characters = new TreeMap<>();
        for (String candidates : candidates(charset)) {
            String text = "CONVERT(s USING " + charset + ")";
            collect(
                    "SELECT HEX(s), HEX(CONVERT("
                            + text
                            + " USING utf8mb4)) FROM (SELECT "
                            + candidates
                            + ") x WHERE HEX("
                            + text
                            + ") = HEX(s) AND CHAR_LENGTH("
                            + text
                            + ") = 1",
                    characters);
        }
        // MySQL's eucjpms counts a lone lead byte as a character, and converts it to nothing.
        characters.values().removeIf(String::isEmpty);
        return characters;
    }

    /** As {@link #all}, for a column of a single-byte collation. */
    Map<String, String> under(String collation) throws SQLException {
        statement.execute(
                "CREATE TEMPORARY TABLE c (s VARCHAR(1) COLLATE "
                        + collation
                        + ") ENGINE = MEMORY");
        statement.execute("INSERT INTO c SELECT CHAR(i) FROM n");
        Map<String, String> characters = new TreeMap<>();
        // Straight to UTF-8, MySQL skips the mapping for as long as a text's bytes are below 128.
        collect(
                "SELECT HEX(s), HEX(CONVERT(CONVERT(s USING utf32) USING utf8mb4)) FROM c",
                characters);
        statement.execute("DROP TEMPORARY TABLE c");
        return characters;
    }

    private static List<String> candidates(CharacterSet charset) {
        String one = bytes("TRUE", "a.i");
        String two = bytes("a.i > 127", "a.i", "b.i");
        return switch (charset.name()) {
            case "ucs2" -> List.of(bytes("TRUE", "a.i", "b.i"));
            case "utf16" ->
                    List.of(
                            bytes("TRUE", "a.i", "b.i"),
                            bytes("a.i BETWEEN 216 AND 219", "a.i", "b.i", "a.i + 4", "255 - b.i"));
            case "utf16le" ->
                    List.of(
                            bytes("TRUE", "a.i", "b.i"),
                            bytes("a.i BETWEEN 216 AND 219", "b.i", "a.i", "255 - b.i", "a.i + 4"));
            case "utf32" ->
                    List.of(
                            bytes("TRUE", "0", "0", "a.i", "b.i"),
                            bytes("a.i <= 16", "0", "a.i", "b.i", "b.i"));
            case "ujis", "eucjpms" -> List.of(one, two, bytes("a.i > 127", "143", "a.i", "b.i"));
            // All of the basic plane, and both ends of the other planes, which follow a formula.
            case "gb18030" ->
                    List.of(
                            one,
                            two,
                            bytes(
                                    "a.i IN (129, 130, 131, 132, 144, 227) AND b.i BETWEEN 48 AND 57"
                                            + " AND c.i > 128 AND d.i BETWEEN 48 AND 57",
                                    "a.i",
                                    "b.i",
                                    "c.i",
                                    "d.i"));
            default -> charset.maxBytes() == 1 ? List.of(one) : List.of(one, two);
        };
    }

    private static String bytes(String condition, String... parts) {
        String list = String.join(", ", parts);
        return Stream.of("a", "b", "c", "d")
                .filter(alias -> list.contains(alias + ".i"))
                .map(alias -> "n " + alias)
                .collect(
                        Collectors.joining(
                                ", ", "CHAR(" + list + ") s FROM ", " WHERE " + condition));
    }

    private void collect(String query, Map<String, String> characters) throws SQLException {
        try (ResultSet rows = statement.executeQuery(query)) {
            while (rows.next()) {
                characters.put(rows.getString(1), rows.getString(2));
            }
        }
    }

    @Override
    public void close() throws SQLException {
        root.close();
    }
}
