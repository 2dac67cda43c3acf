package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Writes the resources that {@link TableDecoder} and {@link Collation} read, from the servers'
 * answers. Run it, with this package's resource folder as its argument, when a server adds a
 * collation.
 */
final class CharacterSetTables {
    private static final HexFormat HEX = HexFormat.of();

    private CharacterSetTables() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        Path folder = Path.of(arguments[0]);
        Files.write(folder.resolve("collations.txt"), collations());
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        try (var characters = new ServerCharacters(server)) {
            for (List<String> row : server.query("SHOW CHARACTER SET")) {
                CharacterSet charset = CharacterSet.byName(row.get(0));
                if (!charset.name().matches("binary|ucs2|utf.*")) {
                    Files.write(
                            folder.resolve("charsets/" + charset + ".bin"),
                            table(characters.all(charset)));
                }
            }
            String czech = "latin2_czech_cs";
            Files.write(
                    folder.resolve("charsets/" + czech + ".bin"), table(characters.under(czech)));
        }
        System.exit(0);
    }

    private static List<String> collations() {
        Map<Integer, String> names = new TreeMap<>();
        for (Flavor flavor : Flavor.values()) {
            for (List<String> row : ServerCharacters.collations(TestServer.shared(flavor))) {
                names.putIfAbsent(Integer.valueOf(row.get(0)), Collation.byName(row.get(2)).name());
            }
        }
        return names.entrySet().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue())
                .toList();
    }

    private static byte[] table(Map<String, String> characters) {
        NavigableMap<Integer, Character> slots = new TreeMap<>();
        characters.forEach(
                (bytes, utf8) -> {
                    char character =
                            new String(HEX.parseHex(utf8), StandardCharsets.UTF_8).charAt(0);
                    boolean strayLead =
                            characters.size() > 256
                                    && bytes.matches("[89A-F].")
                                    && character == '?';
                    if (!strayLead) {
                        slots.put(slot(Long.parseLong(bytes, 16)), character);
                    }
                });
        var out = new ByteBuilder();
        char last = 0;
        for (Integer first = 0; first != null && first < TableDecoder.SLOTS; ) {
            int end = first;
            while (slots.containsKey(end) && end < TableDecoder.SLOTS) {
                end++;
            }
            out.i32(first).u16(end - first);
            for (char character : slots.subMap(first, end).values()) {
                out.u16(character - last);
                last = character;
            }
            first = slots.ceilingKey(end);
        }
        return out.toByteArray();
    }

    private static int slot(long bytes) {
        if (bytes <= 0xffff) {
            return (int) bytes;
        } else if (bytes <= 0xffffff) {
            return TableDecoder.LONG_SLOTS + (int) (bytes & 0x7fff);
        }
        int code = (int) bytes;
        return TableDecoder.LONG_SLOTS
                + TableDecoder.gb18030Index(
                        code >>> 24, code >> 16 & 0xff, code >> 8 & 0xff, code & 0xff);
    }
}
