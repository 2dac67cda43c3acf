package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.client.Password;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.annotation.Nullable;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.ConfigOptions.OptionBuilder;
import org.apache.flink.configuration.ConfigOptions.TypedConfigOptionBuilder;
import org.apache.flink.util.TimeUtils;

/**
 * The one definition of an option. The connector parses every value itself, so that SQL and the
 * builder accept the same text and fail with the same errors. {@link #toConfigOption()} only
 * describes the option to Flink.
 *
 * @param parser throws an exception whose message says what is wrong with the text
 * @param flinkType null if Flink has no type that accepts the same text, which makes it a string
 * @param defaultValue the default, as a user would write it
 */
record Option<T>(
        String key,
        Function<String, T> parser,
        @Nullable Function<OptionBuilder, TypedConfigOptionBuilder<T>> flinkType,
        @Nullable String defaultValue,
        String description) {

    static <T> Option<T> of(String key, Function<String, T> parser) {
        return new Option<>(key, text -> parser.apply(text.strip()), null, null, "");
    }

    private static <T> Option<T> typed(
            String key,
            Function<OptionBuilder, TypedConfigOptionBuilder<T>> flinkType,
            Function<String, T> parser) {
        return new Option<>(key, of(key, parser).parser(), flinkType, null, "");
    }

    static Option<String> text(String key) {
        return of(key, text -> check(!text.isEmpty(), text, "It must not be empty."));
    }

    /**
     * Whitespace is part of the value. Flink hides the value only if the key has "password" in it.
     */
    static Option<Password> password(String key) {
        return new Option<>(key, Password::new, null, null, "");
    }

    static Option<Boolean> flag(String key) {
        return typed(
                key,
                OptionBuilder::booleanType,
                text ->
                        check(
                                text.matches("(?i)true|false"),
                                Boolean.parseBoolean(text),
                                "It must be true or false."));
    }

    static Option<Long> number(String key, long min, long max) {
        return typed(key, OptionBuilder::longType, text -> parseNumber(text, min, max));
    }

    static Option<Duration> duration(String key, Duration min) {
        return typed(
                key,
                OptionBuilder::durationType,
                text -> {
                    Duration value = TimeUtils.parseDuration(text);
                    return check(
                            value.compareTo(min) >= 0 && value.toDays() < 24,
                            value,
                            "It must be at least " + min.toMillis() + " ms and under 24 days.");
                });
    }

    static <E extends Enum<E>> Option<E> choice(String key, Class<E> type) {
        return of(
                key,
                text -> {
                    for (E constant : type.getEnumConstants()) {
                        if (spelling(constant).equalsIgnoreCase(text.replace('_', '-'))) {
                            return constant;
                        }
                    }
                    throw new IllegalArgumentException(
                            Arrays.stream(type.getEnumConstants())
                                    .map(Option::spelling)
                                    .collect(Collectors.joining(", ", "It must be one of ", ".")));
                });
    }

    static String spelling(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static long parseNumber(String text, long min, long max) {
        String expected =
                "It must be a whole number from "
                        + min
                        + (max < Long.MAX_VALUE ? " to " + max : " up");
        try {
            long value = Long.parseLong(text);
            return check(value >= min && value <= max, value, expected + ".");
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(expected + ".", e);
        }
    }

    static <T> T check(boolean valid, T value, String complaint) {
        if (!valid) {
            throw new IllegalArgumentException(complaint);
        }
        return value;
    }

    Option<T> withDefault(String text) {
        return new Option<>(key, parser, flinkType, text, description);
    }

    Option<T> describedAs(String text) {
        return new Option<>(key, parser, flinkType, defaultValue, text);
    }

    ConfigOption<?> toConfigOption() {
        OptionBuilder builder = ConfigOptions.key(key);
        if (flinkType == null) {
            return build(builder.stringType(), defaultValue);
        }
        return build(
                flinkType.apply(builder), defaultValue == null ? null : parser.apply(defaultValue));
    }

    private <V> ConfigOption<V> build(TypedConfigOptionBuilder<V> builder, @Nullable V value) {
        return (value == null ? builder.noDefaultValue() : builder.defaultValue(value))
                .withDescription(description);
    }

    @Override
    public String toString() {
        return "'" + key + "'";
    }
}
