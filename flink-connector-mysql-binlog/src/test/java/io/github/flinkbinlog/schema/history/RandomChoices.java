package io.github.flinkbinlog.schema.history;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The seeded choices that the generators of DDL share. */
record RandomChoices(Random random) {
    boolean oneIn(int n) {
        return random.nextInt(n) == 0;
    }

    /** Returns the text one time in n, and otherwise the empty string. */
    String sometimes(int n, String text) {
        return oneIn(n) ? text : "";
    }

    String pick(String... choices) {
        return pick(List.of(choices));
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Returns a comma-separated list of at least one item. */
    String some(int most, Supplier<String> item) {
        return Stream.generate(item)
                .limit(1 + random.nextInt(most))
                .collect(Collectors.joining(", "));
    }

    /** Splits choices that are written with a bar or a line break between them. */
    static List<String> choices(String text) {
        return List.of(text.split("[|\n]"));
    }
}
