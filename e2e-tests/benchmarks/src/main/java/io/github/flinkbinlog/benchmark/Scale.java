package io.github.flinkbinlog.benchmark;

import java.time.Duration;

/** Multiplies every size and duration. Below 1, it also cuts the repetitions. */
public record Scale(double factor) {

    static Scale parse(String text) {
        if (!text.matches("\\d*\\.?\\d+(E-?\\d+)?") || Double.parseDouble(text) == 0) {
            throw new IllegalArgumentException(
                    "-Dscale must be a positive number, such as 0.01 or 2, not '" + text + "'.");
        }
        return new Scale(Double.parseDouble(text));
    }

    public int count(int usual) {
        return Math.toIntExact(Math.max(1, Math.round(usual * factor)));
    }

    public Duration seconds(int usual) {
        return Duration.ofMillis(Math.max(50, count(1000 * usual)));
    }

    public int repetitions(int usual) {
        return Math.min(usual, count(usual));
    }
}
