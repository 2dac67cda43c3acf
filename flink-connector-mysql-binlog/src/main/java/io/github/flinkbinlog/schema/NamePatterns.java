package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A list of qualified names in the syntax of Flink CDC's pipelines, such as {@code shop.\.*,
 * db[12].user_\d+}.
 *
 * <p>Commas separate the entries, and dots separate the parts of an entry. Each part is a regular
 * expression for a whole name, ignoring case, in which {@code \.} matches any character and {@code
 * \,} stands for a comma.
 *
 * @param text the list as the user wrote it
 * @param entries for each entry, the patterns of its parts
 */
@Internal
public record NamePatterns(String text, List<List<Pattern>> entries) implements Serializable {
    public static final NamePatterns NONE = new NamePatterns("", List.of());

    /** Reads a list of {@code database.table}. */
    public static NamePatterns ofTables(String text) {
        return parse(text, "database.table", "shop.\\.*");
    }

    /** Reads a list of {@code database.table.column}. */
    public static NamePatterns ofColumns(String text) {
        return parse(text, "database.table.column", "shop.\\.*.duration");
    }

    private static NamePatterns parse(String text, String form, String example) {
        String hint =
                " A plain dot separates the parts, and \\. matches any character, as in %s"
                        .formatted(example);
        int parts = split(form, '.').size();
        List<List<Pattern>> entries = new ArrayList<>();
        for (String entry : split(text, ',')) {
            List<String> names = split(entry, '.');
            if (names.size() == parts && !names.contains("")) {
                entries.add(names.stream().map(name -> compile(name, hint)).toList());
            } else if (!entry.isEmpty()) {
                throw new BinlogException("The entry '" + entry + "' is not " + form + "." + hint);
            }
        }
        return entries.isEmpty() ? NONE : new NamePatterns(text, List.copyOf(entries));
    }

    /** Cuts text at each separator that is not escaped, and unescapes the others. */
    private static List<String> split(String text, char separator) {
        List<String> items = new ArrayList<>();
        StringBuilder item = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\\' && i + 1 < text.length()) {
                char escaped = text.charAt(++i);
                item.append(escaped == separator ? "" : "\\").append(escaped);
            } else if (c == separator) {
                items.add(item.toString().strip());
                item.setLength(0);
            } else {
                item.append(c);
            }
        }
        items.add(item.toString().strip());
        return items;
    }

    private static Pattern compile(String regex, String hint) {
        try {
            return Pattern.compile(regex, TableFilter.FLAGS);
        } catch (PatternSyntaxException e) {
            throw new BinlogException(
                    "'%s' is not a regular expression: %s.%s"
                            .formatted(regex, e.getDescription(), hint),
                    e);
        }
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    /** Returns whether the first parts of some entry match these names. */
    public boolean matches(String... names) {
        for (List<Pattern> entry : entries) {
            int part = 0;
            while (part < names.length && entry.get(part).matcher(names[part]).matches()) {
                part++;
            }
            if (part == names.length) {
                return true;
            }
        }
        return false;
    }
}
