package io.github.flinkbinlog.cli.output;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import java.io.Closeable;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Shows how far reading has come, a few times a second, to someone who is watching. */
@Internal
public final class ProgressLine implements Closeable {
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Terminal terminal;
    private final String unit;
    private long shownAt = System.nanoTime();
    private long count;

    public ProgressLine(Terminal terminal, String unit) {
        this.terminal = terminal;
        this.unit = unit;
    }

    public void count(int more) {
        count += more;
    }

    public void at(Supplier<FilePosition> position) {
        if (terminal.watched() && System.nanoTime() - shownAt > INTERVAL_NANOS) {
            shownAt = System.nanoTime();
            terminal.status(String.format(Locale.ROOT, "%s  %,d %s", position.get(), count, unit));
        }
    }

    @Override
    public void close() {
        if (terminal.watched()) {
            terminal.status("");
        }
    }
}
