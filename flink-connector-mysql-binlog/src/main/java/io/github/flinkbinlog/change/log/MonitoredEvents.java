package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * A followed dump, with a thread beside it that runs a {@link TopologyMonitor}. The reading thread
 * only publishes how far it has come, and throws what the monitor has found: an {@link IOException}
 * to move to another server, or another exception to stop.
 */
final class MonitoredEvents implements EventStream {
    private final EventStream events;
    private final TopologyMonitor monitor;
    private final long serverId;
    private final Thread thread;

    private Supplier<LogOffset> offset;
    private long replicatedSeconds;
    private boolean waiting = true;

    private volatile TopologyMonitor.ReadState published;
    private volatile @Nullable Exception finding;
    private volatile boolean closed;

    MonitoredEvents(EventStream events, Server server, TopologyMonitor monitor, LogOffset from) {
        this.events = events;
        this.monitor = monitor;
        serverId = Long.parseLong(server.serverId());
        offset = () -> from;
        published = new TopologyMonitor.ReadState(from, 0, 0, true);
        thread = new Thread(this::monitor, "mysql-binlog topology monitor " + server.address());
        thread.setDaemon(true);
    }

    /** Starts the monitor, given the offset of whoever reads these events. */
    void start(Supplier<LogOffset> readersOffset) {
        offset = readersOffset;
        thread.start();
    }

    private void monitor() {
        try {
            Interrupts.sleep(monitor.firstDelay().toMillis());
            while (!closed) {
                monitor.check(() -> published);
                Interrupts.sleep(TopologyMonitor.INTERVAL.toMillis());
            }
        } catch (IOException | RuntimeException e) {
            if (!closed) {
                finding = e;
                events.abort();
            }
        }
    }

    @Override
    public @Nullable Event next() throws IOException {
        Event event;
        try {
            event = events.next();
        } catch (IOException e) {
            throw findingOr(e);
        }
        if (event != null && !event.isArtificial()) {
            if (event.serverId() != serverId) {
                replicatedSeconds = Math.max(replicatedSeconds, event.timestamp());
            }
            if (waiting) {
                waiting = false;
                published = published.moving();
            }
        }
        return event;
    }

    @Override
    public boolean ready() throws IOException {
        boolean ready;
        try {
            ready = events.ready();
        } catch (IOException e) {
            throw findingOr(e);
        }
        if (!ready) {
            waiting = true;
            published =
                    new TopologyMonitor.ReadState(
                            offset.get(), replicatedSeconds, published.waits() + 1, true);
        }
        return ready;
    }

    /** The monitor ends the dump by closing its connection, so its finding is the real cause. */
    private IOException findingOr(IOException lost) {
        Exception found = finding;
        if (found instanceof RuntimeException stop) {
            throw stop;
        }
        return found instanceof IOException move ? move : lost;
    }

    @Override
    public void close() throws IOException {
        closed = true;
        thread.interrupt();
        events.close();
    }
}
