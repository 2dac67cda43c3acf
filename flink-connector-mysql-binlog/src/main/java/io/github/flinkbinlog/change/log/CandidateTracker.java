package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.TopologyMonitor.ReadState;
import io.github.flinkbinlog.change.log.TopologyMonitor.SourceState;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.DumpException;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.ReplicationRole;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.time.Duration;
import javax.annotation.Nullable;

/**
 * Follows one other server from check to check, and tells whether it has changes that do not reach
 * the source, which is the server that is being read. Being behind is not enough for that: the
 * source must also have received nothing for some seconds.
 */
final class CandidateTracker {
    private static final Duration PATIENCE = Duration.ofSeconds(7);

    private static final Message REMEDY =
            Message.of(
                    " Point ",
                    Term.HOSTS,
                    " only at the servers that are in use. If this one is not among them, start again without state, with a new snapshot.");

    sealed interface Verdict {}

    /** There is no reason to leave the source. */
    record Stay() implements Verdict {}

    /** The candidate has all that the source has, and more. */
    record Move(GtidSet missing) implements Verdict {}

    /** The source is out of date, and the candidate cannot continue its log. */
    record Stop(Message message) implements Verdict {}

    private final Server source;

    /** The candidate's transactions when it was first seen. */
    private @Nullable GtidHistory firstSeen;

    /** What the source lacked, and what it had replicated, when the current wait began. */
    private GtidSet awaited = GtidSet.empty();

    private GtidSet replicated = GtidSet.empty();
    private long waitingSince;

    // Without GTIDs, the two logs can only be compared by how they grow.
    private @Nullable FilePosition candidateEnd;
    private @Nullable FilePosition readUpTo;
    private boolean hasOtherWrites;

    CandidateTracker(Server source) {
        this.source = source;
    }

    /**
     * @param addressMoved whether the source's address now leads to the candidate instead
     */
    Verdict compare(SourceState state, ReadState reader, Server candidate, boolean addressMoved)
            throws IOException {
        FilePosition end = candidate.endPosition();
        if (!state.answered() && !reader.waiting()) {
            return new Stay();
        }
        ReplicationRole role = ReplicationRole.of(candidate);
        if (state.role().hasPortableGtids()
                && role.hasPortableGtids()
                && source.isMariaDb() == candidate.isMariaDb()) {
            return compareGtids(state, reader, candidate, role, addressMoved);
        }
        boolean stale = compareGrowth(state, reader, candidate, role, end, addressMoved);
        candidateEnd = end;
        if (!stale) {
            return new Stay();
        }
        return new Stop(
                Message.of(
                        describe(
                                        candidate,
                                        addressMoved
                                                ? "has taken over its address"
                                                : "has newer changes")
                                + " Going on from another server needs GTIDs on both: gtid_mode=ON, or wsrep_gtid_mode=ON on MariaDB's Galera.",
                        REMEDY));
    }

    private Verdict compareGtids(
            SourceState state,
            ReadState reader,
            Server candidate,
            ReplicationRole role,
            boolean addressMoved)
            throws IOException {
        GtidHistory ours = state.history().plus(reader.offset().gtids());
        GtidHistory theirs = GtidHistory.of(candidate);
        firstSeen = firstSeen == null ? theirs : firstSeen;
        GtidSet missing = ours.missing(theirs.latest());
        boolean sourceIsInUse = state.role().isPrimary() || state.role().replicating();
        if (sourceIsInUse && !role.isPrimary() && !addressMoved) {
            // A stray write on a replica is no reason to move to it.
            missing = GtidHistory.notWrittenOn(candidate, missing);
        }
        if (ours.missing(awaited).isEmpty() || !state.replicated().equals(replicated)) {
            awaited = missing;
            replicated = state.replicated();
            waitingSince = System.nanoTime();
        }
        if (missing.isEmpty() || !hasWaited() || (state.answered() && state.role().inCluster())) {
            return new Stay();
        }
        GtidSet onlyOurs = theirs.missing(ours.latest());
        if (onlyOurs.isEmpty()) {
            return new Move(missing);
        }
        // A former primary that comes back with a few transactions of its own is no reason to stop.
        boolean candidateIsInUse =
                addressMoved
                        || !firstSeen.missing(missing).isEmpty()
                        || (state.role().readOnly() && role.isPrimary());
        if (!candidateIsInUse || state.receivesChanges()) {
            return new Stay();
        }
        return new Stop(
                Message.of(
                        describe(candidate, "has diverged from it")
                                + " That server lacks transactions whose rows were already emitted ("
                                + onlyOurs
                                + "), and has others that are missing here ("
                                + missing
                                + ").",
                        REMEDY));
    }

    /** Returns whether the source has been silent for long while the candidate is in use. */
    private boolean compareGrowth(
            SourceState state,
            ReadState reader,
            Server candidate,
            ReplicationRole role,
            FilePosition end,
            boolean addressMoved)
            throws IOException {
        FilePosition before = candidateEnd;
        boolean grew = before != null && !before.equals(end);
        boolean sourceGrew = !reader.offset().position().equals(readUpTo);
        readUpTo = reader.offset().position();
        boolean hadOtherWrites = hasOtherWrites;
        if (addressMoved) {
            // A node that is still in its cluster gets every write, wherever the address leads.
            hasOtherWrites = !sourceGrew && (hasOtherWrites || grew || !state.role().inCluster());
        } else if (state.receivesChanges() || role.receivesChanges() || !reader.waiting()) {
            hasOtherWrites = false;
        } else if (grew && before != null && !hasOtherWrites) {
            hasOtherWrites = hasUnreadWrites(candidate, before, reader);
        }
        if (!hadOtherWrites || !hasOtherWrites) {
            waitingSince = System.nanoTime();
        }
        return hasWaited();
    }

    /**
     * Whether the candidate has logged rows after a position, which the source neither wrote nor
     * received.
     */
    private boolean hasUnreadWrites(Server candidate, FilePosition from, ReadState reader)
            throws IOException {
        try (EventStream events = candidate.dump(from, false)) {
            for (Event event = events.next(); event != null; event = events.next()) {
                if (event.type() == EventType.TABLE_MAP
                        && !Long.toString(event.serverId()).equals(source.serverId())
                        && event.timestamp() > reader.replicatedSeconds()) {
                    return true;
                }
            }
        } catch (DumpException purgedOrReset) {
            // The next check goes on from the log's present end.
        }
        return false;
    }

    private boolean hasWaited() {
        return System.nanoTime() - waitingSince >= PATIENCE.toNanos();
    }

    private String describe(Server candidate, String relation) {
        return "The server that is being read, %s at %s, has left the topology: %s at %s %s."
                .formatted(
                        source.instance(),
                        source.address(),
                        candidate.instance(),
                        candidate.address(),
                        relation);
    }
}
