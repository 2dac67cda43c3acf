package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * One way to understand a pattern that a user wrote for names. Patterns are regular expressions,
 * but people also write {@code shop.orders}, {@code ord$hist}, {@code orders_%} and {@code *}.
 *
 * @param meaning the syntax in words, such as "a LIKE pattern"
 * @param databases a regular expression for the database
 * @param tables a regular expression for the table
 */
@Internal
public record PatternReading(String meaning, String databases, String tables) {
    /** The regular expression for any name. */
    public static final String ANY = ".*";

    private static final String REGEX = "a regular expression";
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}\\p{N}_-]+");
    private static final Pattern QUOTED_NAME = Pattern.compile("([`'\"])(.+)\\1");

    /** A comma that is not inside the brackets of a regular expression. */
    private static final Pattern LIST_SEPARATOR = Pattern.compile(",(?![^\\[{(]*[\\]})])");

    /** The readings of a pattern for databases. The regular expression, if valid, is first. */
    public static List<PatternReading> ofDatabase(String text) {
        List<PatternReading> readings = new ArrayList<>();
        asRegexes(text).forEach((regex, as) -> readings.add(new PatternReading(as, regex, ANY)));
        return readings;
    }

    /** The readings of a pattern for tables. The regular expression, if valid, is first. */
    public static List<PatternReading> ofTable(String text) {
        List<PatternReading> readings = new ArrayList<>();
        asRegexes(text).forEach((regex, as) -> readings.add(new PatternReading(as, ANY, regex)));
        String[] parts = text.split(text.contains("\\.") ? "\\\\\\." : "\\.", 2);
        if (parts.length == 2 && !parts[0].isBlank() && !parts[1].isBlank()) {
            for (String database : asRegexes(parts[0]).keySet()) {
                for (String table : asRegexes(parts[1]).keySet()) {
                    readings.add(new PatternReading("database.table", database, table));
                }
            }
        }
        return readings;
    }

    /** The items of a list with commas, or the text itself if it is no list. */
    public static List<String> items(String text) {
        List<String> items =
                LIST_SEPARATOR
                        .splitAsStream(text)
                        .map(String::strip)
                        .filter(item -> !item.isEmpty())
                        .toList();
        return items.isEmpty() || !LIST_SEPARATOR.matcher(text).find() ? List.of(text) : items;
    }

    /** What a text may mean for one name, as regular expressions with their syntax in words. */
    private static Map<String, String> asRegexes(String text) {
        Map<String, String> regexes = new LinkedHashMap<>();
        if (isRegex(text)) {
            regexes.put(text, REGEX);
        }
        Matcher quoted = QUOTED_NAME.matcher(text.strip());
        String name = quoted.matches() ? quoted.group(2) : text.strip();
        if (name.contains("*") || name.contains("?")) {
            regexes.putIfAbsent(ofWildcards(name, '*', '?'), "a shell wildcard");
        } else if (name.contains("%")) {
            regexes.putIfAbsent(ofWildcards(name, '%', '_'), "a LIKE pattern");
        } else {
            regexes.putIfAbsent(literal(name), "a plain name");
        }
        return regexes;
    }

    private static boolean isRegex(String text) {
        try {
            Pattern.compile(text);
            return true;
        } catch (PatternSyntaxException e) {
            return false;
        }
    }

    /** The regular expression that matches just this name. */
    public static String literal(String name) {
        return PLAIN_NAME.matcher(name).matches()
                ? name
                : name.replaceAll("[\\\\^$.|?*+()\\[\\]{}]", "\\\\$0");
    }

    private static String ofWildcards(String text, char anyText, char anyCharacter) {
        StringBuilder regex = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (next == anyText || next == anyCharacter) {
                regex.append(next == anyText ? ANY : ".");
            } else {
                i += next == '\\' && i + 1 < text.length() ? 1 : 0;
                regex.append(literal(text.substring(i, i + 1)));
            }
        }
        return regex.toString();
    }

    /** Whether this is the documented meaning of the pattern. */
    public boolean isRegex() {
        return meaning.equals(REGEX);
    }

    /** Unlike a {@link TableFilter}, this also accepts the server's own databases. */
    public Predicate<TableId> toPredicate() {
        Predicate<String> database =
                TableFilter.compile("database-name", databases).asMatchPredicate();
        Predicate<String> table = TableFilter.compile("table-name", tables).asMatchPredicate();
        return id -> database.test(id.database()) && table.test(id.table());
    }
}
