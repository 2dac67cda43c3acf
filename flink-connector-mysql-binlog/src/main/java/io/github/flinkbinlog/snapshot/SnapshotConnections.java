package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.visibility.WindowScanner;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import javax.annotation.Nullable;

/** One range reader's connections, which it has only while its server's quota allows. */
final class SnapshotConnections implements Closeable {
    private static final Log LOG = Log.of(SnapshotConnections.class);

    private static final SharedByKey<Set<HostAddress>, SnapshotQuota> QUOTAS =
            new SharedByKey<>(hosts -> new SnapshotQuota());

    /** How far some reader has shown the log to be visible, so that the next need not read it. */
    private static final SharedByKey<ServerSettings, AtomicReference<LogOffset>> VISIBLE =
            new SharedByKey<>(login -> new AtomicReference<>());

    private final ServerSettings server;
    private final int maxConnections;
    private final Share<SnapshotQuota> quota;
    private final Share<AtomicReference<LogOffset>> visible;
    private final SnapshotQuota.Turn turn;

    private @Nullable ServerBinlog log;
    private @Nullable WindowScanner windows;
    private @Nullable ConsistentRead view;
    private boolean hasWaited;

    SnapshotConnections(ServerSettings server, int maxConnections) {
        this.server = server;
        this.maxConnections = maxConnections;
        quota = QUOTAS.join(Set.copyOf(server.hosts()));
        visible = VISIBLE.join(server.forQueries());
        int maxReaders = maxConnections / SnapshotSettings.CONNECTIONS_PER_READER;
        turn = quota.get().new Turn(maxReaders, this::closeSockets);
    }

    /** Waits for this reader's turn, and connects if it has to. */
    void begin(KeyRange range, RangeReader.Connector connector) throws IOException {
        if (!turn.begin(() -> logWait(range))) {
            closeView();
            RangeReader.Connected connected = connector.connect(range);
            log = connected.log();
            windows = new WindowScanner(connected.log(), connected.visible());
        }
    }

    private void logWait(KeyRange range) {
        if (!hasWaited) {
            hasWaited = true;
            LOG.info(
                    "The snapshot of {} takes turns with others, as 'scan.snapshot.max-connections' allows this JVM {} connections to {}.",
                    range.table(),
                    maxConnections,
                    server.hosts());
        }
    }

    ServerBinlog log() {
        return Objects.requireNonNull(log);
    }

    /** The connection for the next read view. */
    ConsistentRead view() throws IOException {
        if (view == null || view.isClosed()) {
            view = new ConsistentRead(server, log());
        }
        return view;
    }

    /** The scanner, moved close to the log's end so that a view need not wait long for it. */
    WindowScanner caughtUpWindows() throws IOException {
        WindowScanner scanner = Objects.requireNonNull(windows);
        if (scanner.isBehind()) {
            LogOffset known = visible.get().get();
            if (known != null) {
                scanner.skipTo(known);
            }
            visible.get().set(scanner.catchUp());
        }
        return scanner;
    }

    /** Lets another reader close these connections, until the next {@link #begin}. */
    void pause() {
        turn.pause();
    }

    void disconnect() throws IOException {
        turn.end();
        closeView();
    }

    /** Leaves the view's spooled rows, which a paused reader may still be emitting. */
    private void closeSockets() {
        if (log != null) {
            log.close();
        }
        if (view != null) {
            view.server().close();
        }
    }

    private void closeView() throws IOException {
        try (ConsistentRead closing = view) {
            view = null;
        }
    }

    @Override
    public void close() throws IOException {
        try (quota;
                visible) {
            disconnect();
        }
    }
}
