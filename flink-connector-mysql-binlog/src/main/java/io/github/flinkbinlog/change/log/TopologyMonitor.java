package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.LogGapException;
import io.github.flinkbinlog.transport.ReplicationRole;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.UnloggedReplicationException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * Checks, while a dump is followed, that its server is still the right one to read. A server that
 * has left the topology, or that applies changes without logging them, sends the same heartbeats as
 * a quiet one.
 *
 * <p>Each check logs in to every address in turn, and keeps no connection:
 *
 * <ol>
 *   <li>The dump's own address shows whether it still leads to the server, and what that server has
 *       and does. If the server cannot be reached, the reader's offset stands in for it.
 *   <li>Each other server is compared with it by a {@link CandidateTracker}.
 *   <li>If another server is to take over and can continue the offset, the check asks for a move.
 *       If changes are being missed and no server can take over, it stops the read.
 * </ol>
 */
final class TopologyMonitor {
    static final Duration INTERVAL = Duration.ofSeconds(4);

    /** A host that is down must not hold up the look at the others for long. */
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /**
     * How far the reading thread has come.
     *
     * @param offset where it last ran out of events
     * @param replicatedSeconds the newest time stamp of the events that began on other servers
     * @param waits how often it has run out of events
     * @param waiting whether it has read nothing since
     */
    record ReadState(LogOffset offset, long replicatedSeconds, long waits, boolean waiting) {
        ReadState moving() {
            return new ReadState(offset, replicatedSeconds, waits, false);
        }
    }

    /**
     * What is known of the server that is being read.
     *
     * @param replicated the part of its history that came from other servers
     * @param answered whether this is from the present check, and not from an earlier one
     */
    record SourceState(
            ReplicationRole role, GtidHistory history, GtidSet replicated, boolean answered) {
        static SourceState of(Server server) throws IOException {
            ReplicationRole role = ReplicationRole.of(server);
            GtidHistory history = GtidHistory.of(server);
            GtidSet replicated =
                    server.isMariaDb()
                            ? GtidHistory.applied(server)
                            : GtidHistory.notWrittenOn(server, history.latest());
            return new SourceState(role, history, replicated, true);
        }

        SourceState unanswered() {
            return new SourceState(role, history, replicated, false);
        }

        boolean receivesChanges() {
            return answered && role.receivesChanges();
        }
    }

    /** Only its name and address are used here, as its connection is the reading thread's. */
    private final Server source;

    private final ServerSettings settings;
    private final String logName;
    private final LogIdentity identity;
    private final boolean logsReplicatedChanges;
    private final Map<String, CandidateTracker> candidates = new HashMap<>();
    private SourceState state;

    /** What MySQL counted as purged at the last check, and where the reader stood after that. */
    private GtidSet purged = GtidSet.empty();

    private @Nullable ReadState readerAfterPurge;

    /** Why the source's log is known to lack changes. */
    private @Nullable BinlogException gap;

    /** Why the read has to stop, unless the present check finds a server to move to. */
    private @Nullable BinlogException stop;

    /** Called on the reading thread. */
    TopologyMonitor(ServerBinlog log) throws IOException {
        source = log.server();
        settings = source.settings().withConnectTimeout(TIMEOUT);
        logName = log.identity();
        identity = log.identityOnConnecting();
        logsReplicatedChanges = source.logsReplicatedChanges();
        state = SourceState.of(source);
    }

    /**
     * Other candidates are checked at once, so that their later writes can be told from old ones.
     */
    Duration firstDelay() {
        return settings.hosts().size() > 1 ? Duration.ZERO : INTERVAL;
    }

    /**
     * Looks at all addresses once.
     *
     * @throws IOException to ask for a move, which the next connection makes
     * @throws BinlogException if the read has to stop
     */
    void check(Supplier<ReadState> reader) throws IOException {
        state = state.unanswered();
        stop = null;
        String move = visit(source.address(), reader);
        for (HostAddress host : settings.hosts()) {
            if (move == null && !host.equals(source.address())) {
                move = visit(host, reader);
            }
        }
        if (move != null) {
            throw new IOException(move);
        } else if (gap != null) {
            throw gap;
        } else if (stop != null) {
            throw stop;
        }
    }

    /** Returns the reason for a move to the server at this address, or null. */
    private @Nullable String visit(HostAddress host, Supplier<ReadState> reader) {
        try (Server server = Server.connect(settings, host)) {
            if (source.isSameInstance(server)) {
                inspectSource(server, reader);
                return null;
            }
            boolean addressMoved = host.equals(source.address()) && !findSource(reader);
            return compare(server, addressMoved, reader.get());
        } catch (IOException | BinlogException unavailable) {
            // A server that is down, refuses us or has no binlog cannot take over.
            return null;
        }
    }

    /** Whether the source still answers at its address, in turn with other servers. */
    private boolean findSource(Supplier<ReadState> reader) throws IOException {
        try (Server server = Server.connect(settings, source.address(), source::isSameInstance)) {
            if (source.isSameInstance(server)) {
                inspectSource(server, reader);
            }
        }
        return state.answered();
    }

    private void inspectSource(Server server, Supplier<ReadState> reader) throws IOException {
        state = SourceState.of(server);
        if (logsReplicatedChanges) {
            return;
        }
        try {
            server.requireReplicatedChangesLogged();
            if (server.isMariaDb()) {
                UnloggedReplication.requireNoneSince(server, identity, reader.get().offset());
            } else {
                inspectPurged(server, reader);
            }
        } catch (UnloggedReplicationException e) {
            gap = e;
        }
    }

    /**
     * A file may be purged while its events are on their way to a slow reader. Purged transactions
     * therefore count as unlogged only if the reader has run out of events again without them.
     */
    private void inspectPurged(Server server, Supplier<ReadState> reader) throws IOException {
        ReadState now = reader.get();
        ReadState earlier = readerAfterPurge;
        if (earlier != null) {
            if (!now.waiting() || now.waits() == earlier.waits()) {
                return;
            }
            UnloggedReplication.requireRead(server, purged, now.offset());
        }
        purged = server.purgedGtids();
        readerAfterPurge = reader.get();
    }

    private @Nullable String compare(Server other, boolean addressMoved, ReadState reader)
            throws IOException {
        if (gap != null) {
            return prepareMove(other, reader, "applies changes that it does not log");
        }
        CandidateTracker tracker =
                candidates.computeIfAbsent(other.instance(), name -> new CandidateTracker(source));
        CandidateTracker.Verdict verdict = tracker.compare(state, reader, other, addressMoved);
        if (verdict instanceof CandidateTracker.Stop conflict) {
            stop = new LogGapException(conflict.message(), other.address());
        } else if (verdict instanceof CandidateTracker.Move ahead) {
            String reason = "does not receive the transactions " + ahead.missing();
            try {
                return prepareMove(other, reader, reason);
            } catch (BinlogException refused) {
                if (!state.receivesChanges()) {
                    stop =
                            new BinlogException(
                                    describe(reason)
                                            + ", and the server that has them cannot take over. "
                                            + refused.getMessage(),
                                    refused);
                }
            }
        }
        return null;
    }

    /** Throws unless the other server can continue the read. Returns the text for the log. */
    private String prepareMove(Server other, ReadState reader, String reason) throws IOException {
        LogOffset offset = reader.offset();
        ServerBinlog.of(other).continuing(offset, offset.gtids(), List.of());
        PendingMoves.add(settings, logName, other);
        // Until its first event, a reader that has just moved has the offset of the earlier log.
        PendingMoves.add(settings, offset.server(), other);
        return describe(reason)
                + ". Moving to "
                + other.instance()
                + " at "
                + other.address()
                + ".";
    }

    private String describe(String reason) {
        return "The server " + source.instance() + " at " + source.address() + " " + reason;
    }
}
