package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Compares the expressions of generated columns. A server does not keep the user's text: it adds
 * parentheses and character set introducers, and picks one of each function's names. So both sides
 * are parsed into a canonical form. What cannot be parsed with certainty counts as different.
 */
@Internal
public final class GeneratedExpression {
    private static final int MAX_TOKENS = 2000;
    private static final int NOT = 4;
    private static final int COMPARISON = 5;
    private static final int UNARY = 12;

    private static final Map<String, Integer> PRECEDENCE =
            Map.ofEntries(
                    Map.entry("or", 1),
                    Map.entry("xor", 2),
                    Map.entry("and", 3),
                    Map.entry("|", 6),
                    Map.entry("&", 7),
                    Map.entry("<<", 8),
                    Map.entry(">>", 8),
                    Map.entry("+", 9),
                    Map.entry("-", 9),
                    Map.entry("*", 10),
                    Map.entry("/", 10),
                    Map.entry("div", 10),
                    Map.entry("%", 10),
                    Map.entry("^", 11),
                    Map.entry("collate", 13),
                    Map.entry("->", 14),
                    Map.entry("->>", 14));
    private static final Set<String> COMPARISONS =
            Set.of("=", "<=>", "<>", "<", "<=", ">", ">=", "is", "like", "in", "between", "regexp");
    private static final Set<String> LONG_SYMBOLS =
            Set.of("<=", "<=>", "<>", "!=", ">=", "<<", ">>", "&&", "->", "->>");
    private static final Set<String> SEPARATORS =
            Set.of(",", "when", "then", "else", "as", "using", "from", "for");
    private static final Map<String, String> OPERATOR_SYNONYMS =
            Map.of("!=", "<>", "&&", "and", "mod", "%", "rlike", "regexp");
    private static final Map<String, String> FUNCTION_SYNONYMS =
            Map.of(
                    "lcase", "lower",
                    "ucase", "upper",
                    "substring", "substr",
                    "mid", "substr",
                    "ceil", "ceiling",
                    "power", "pow",
                    "character_length", "char_length",
                    "octet_length", "length",
                    "day", "dayofmonth",
                    "sha1", "sha");

    /** Introducers under which ASCII text has the same bytes as under none. */
    private static final Pattern ASCII_INTRODUCER =
            Pattern.compile(
                    "_(utf8(mb[34])?|ascii|latin\\d|cp\\d+|gbk|gb\\d+|big5|euc\\w+|[su]jis)");

    private final List<String> words;
    private int next;

    private GeneratedExpression(List<String> words) {
        this.words = words;
    }

    /** Returns whether two {@link Column#expression() expressions} are sure to mean the same. */
    public static boolean same(List<String> first, List<String> second) {
        try {
            return first.equals(second) || canonical(first).equals(canonical(second));
        } catch (UnreadableStatementException e) {
            return false;
        }
    }

    private static String canonical(List<String> tokens) {
        if (tokens.size() > MAX_TOKENS) {
            throw new UnreadableStatementException("the expression is too long");
        }
        List<String> words = new ArrayList<>();
        for (String token : tokens) {
            String previous = words.isEmpty() ? "" : words.get(words.size() - 1);
            if (LONG_SYMBOLS.contains(previous + token) && !previous.isEmpty()) {
                words.set(words.size() - 1, previous + token);
            } else if (token.startsWith("'")
                    && token.chars().allMatch(c -> c < 128)
                    && ASCII_INTRODUCER.matcher(previous).matches()) {
                words.set(words.size() - 1, token);
            } else {
                words.add(token);
            }
        }
        words.add(")");
        GeneratedExpression parser = new GeneratedExpression(words);
        List<String> items = parser.itemsUntil(")");
        if (parser.next < words.size() || items.size() != 1) {
            throw new UnreadableStatementException("the expression has an unknown form");
        }
        return items.get(0);
    }

    /** Reads operands and the keywords between them, and consumes the closing word. */
    private List<String> itemsUntil(String closing) {
        List<String> items = new ArrayList<>();
        while (!accept(closing)) {
            items.add(SEPARATORS.contains(peek()) ? take() : operation(0));
        }
        return items;
    }

    /** Reads an operand and all the operators after it that bind tighter than the given level. */
    private String operation(int level) {
        String left = operand();
        boolean compared = false;
        while (true) {
            boolean negated = peek().equals("not");
            String word = wordAt(negated ? next + 1 : next);
            String operator = OPERATOR_SYNONYMS.getOrDefault(word, word);
            boolean compares = COMPARISONS.contains(operator);
            int precedence = compares ? COMPARISON : PRECEDENCE.getOrDefault(operator, 0);
            if (precedence <= level) {
                return left;
            } else if (compares ? compared : negated || (compared && precedence > COMPARISON)) {
                // The servers differ in how they group a chain of comparisons.
                throw new UnreadableStatementException("the expression has an unknown form");
            }
            next += negated ? 2 : 1;
            compared = compares;
            left = compares ? comparison(left, operator) : binary(left, operator, precedence);
            left = negated ? node("not", left) : left;
        }
    }

    private String binary(String left, String operator, int precedence) {
        String right = operation(precedence);
        return switch (operator) {
            case "->" -> call("json_extract", List.of(left, ",", right));
            case "->>" ->
                    call("json_unquote", List.of(call("json_extract", List.of(left, ",", right))));
            default -> node(operator, left, right);
        };
    }

    private String comparison(String left, String operator) {
        if (operator.equals("is")) {
            boolean negated = accept("not");
            String test = node("is", left, leaf(take()));
            return negated ? node("not", test) : test;
        }
        String right = operation(COMPARISON);
        return operator.equals("between") && accept("and")
                ? node(operator, left, right, operation(COMPARISON))
                : node(operator, left, right);
    }

    private String operand() {
        String word = take();
        return switch (word) {
            case "(" -> {
                List<String> items = itemsUntil(")");
                yield items.size() == 1 ? items.get(0) : node("row", items);
            }
            case "case" -> node(word, itemsUntil("end"));
            case "not" -> node(word, operation(NOT));
            case "!" -> node("not", operation(UNARY));
            case "-", "~", "binary" ->
                    peek().equals(")") ? leaf(word) : node(word, operation(UNARY));
            case "interval" -> node(word, operation(0), leaf(take()));
            // This includes ||, whose meaning depends on the session's sql_mode.
            case ")", "|" ->
                    throw new UnreadableStatementException("the expression has an unknown form");
            default -> accept("(") ? call(word, itemsUntil(")")) : leaf(withFraction(word));
        };
    }

    private String withFraction(String word) {
        return accept(".") ? word + "." + take() : word;
    }

    private static String call(String function, List<String> arguments) {
        String name = FUNCTION_SYNONYMS.getOrDefault(function, function);
        List<String> items = new ArrayList<>(arguments);
        int count = items.size();
        if (name.equals("isnull") && count == 1) {
            return node("is", items.get(0), leaf("null"));
        } else if (name.equals("date") && count == 1) {
            return node("cast", items.get(0), "as", leaf("date"));
        } else if (count == 3 && Set.of("mod", "date_add", "date_sub").contains(name)) {
            String operator = name.equals("mod") ? "%" : name.equals("date_add") ? "+" : "-";
            return node(operator, items.get(0), items.get(2));
        } else if (name.equals("cast") && count == 4 && items.get(3).equals(leaf("integer"))) {
            items.remove(3);
        } else if (name.equals("cast")
                && count == 5
                && items.subList(3, 5).equals(List.of(leaf("charset"), leaf("utf8mb4")))) {
            items.subList(3, 5).clear();
        }
        return node(name, items);
    }

    /**
     * The length prefix keeps a literal's text from being mistaken for part of the canonical form's
     * syntax.
     */
    private static String leaf(String word) {
        return word.length() + ":" + word;
    }

    private static String node(String name, String... children) {
        return node(name, List.of(children));
    }

    private static String node(String name, List<String> children) {
        return leaf(name) + "(" + String.join(" ", children) + ")";
    }

    private String wordAt(int index) {
        if (index >= words.size()) {
            throw new UnreadableStatementException("the expression ends too early");
        }
        return words.get(index);
    }

    private String peek() {
        return wordAt(next);
    }

    private String take() {
        return wordAt(next++);
    }

    private boolean accept(String word) {
        boolean found = peek().equals(word);
        next += found ? 1 : 0;
        return found;
    }
}
