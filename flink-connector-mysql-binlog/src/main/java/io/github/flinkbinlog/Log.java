package io.github.flinkbinlog;

import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The log of the core packages. Inside Flink it writes to SLF4J, which Flink provides. The tool and
 * plain Java programs may run without SLF4J, and then it writes nothing.
 */
@Internal
public final class Log {
    private final @Nullable Logger logger;

    private Log(@Nullable Logger logger) {
        this.logger = logger;
    }

    public static Log of(Class<?> owner) {
        try {
            return new Log(LoggerFactory.getLogger(owner));
        } catch (NoClassDefFoundError withoutSlf4j) {
            return new Log(null);
        }
    }

    /** Logs at INFO, with each {@code {}} in the format replaced by the next argument. */
    public void info(String format, @Nullable Object... arguments) {
        if (logger != null) {
            logger.info(format, arguments);
        }
    }

    /** Logs at WARN, with each {@code {}} in the format replaced by the next argument. */
    public void warn(String format, @Nullable Object... arguments) {
        if (logger != null) {
            logger.warn(format, arguments);
        }
    }
}
