package io.github.flinkbinlog;

/** Where the core sends what a user should know, so that it needs no logging library. */
@Internal
@FunctionalInterface
public interface WarningListener {
    void warn(String message);

    /** A warning that may name a setting. By default it has the words of Flink SQL. */
    default void warn(Message message) {
        warn(message.toString());
    }
}
