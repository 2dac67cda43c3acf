package io.github.flinkbinlog.benchmark;

import java.util.List;
import java.util.stream.Stream;

/** Reads a system property that is {@code all}, or a list of names with commas between them. */
public final class Selection {
    private Selection() {}

    /** The choices that the property names by their {@code toString}. */
    public static <T> List<T> of(String property, T[] choices) {
        String names = System.getProperty(property, "all");
        return names.equals("all")
                ? List.of(choices)
                : Stream.of(names.split(",", -1))
                        .map(name -> named(name.strip(), property, choices))
                        .toList();
    }

    private static <T> T named(String name, String property, T[] choices) {
        for (T choice : choices) {
            if (choice.toString().equals(name)) {
                return choice;
            }
        }
        throw new IllegalArgumentException(
                "'%s' is unknown. Set -D%s to 'all', or to some of %s."
                        .formatted(name, property, List.of(choices)));
    }
}
