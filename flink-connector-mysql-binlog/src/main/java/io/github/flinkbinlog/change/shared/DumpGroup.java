package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;
import javax.annotation.Nullable;

/**
 * The readers of this JVM that have the same hosts and the same log-in, and the dumps that they
 * share. Each reader keeps its own offset, definitions and state, so sharing changes no row.
 *
 * <ol>
 *   <li>A reader joins a dump that is at its offset, or a little behind it. That takes no
 *       connection, unless the offset is from another server and has to be checked against this
 *       one.
 *   <li>If there is no such dump, the reader connects as it would alone, and that connection starts
 *       a new one. Readers connect one at a time, so after an outage one connects for all.
 *   <li>A new dump first waits a moment for the readers that are about to open the log.
 *   <li>A reader that holds up the others is sent away (see {@link Backpressure}). It takes what is
 *       in its queue, and then starts at step 1.
 *   <li>A dump that has caught up with an older one hands its readers over, and ends. So a reader
 *       that was behind joins the others again without anyone waiting for it.
 *   <li>A dump ends when its last reader leaves, and the group is forgotten with its last member.
 * </ol>
 */
final class DumpGroup {
    private static final Log LOG = Log.of(DumpGroup.class);

    /** The longest that a new dump waits for expected readers. */
    private static final Duration GATHERING = Duration.ofSeconds(2);

    /** With this many dumps, the next has to wait for {@link #CROWDED_PAUSE}. */
    private static final int CROWD = 4;

    /**
     * It doubles with each further dump, so that their number stays small and none waits for ever.
     */
    private static final Duration CROWDED_PAUSE = Duration.ofSeconds(5);

    /**
     * How many readers may search the log for themselves at once, as for an XA transaction's rows.
     */
    private static final int SIDE_READERS = 2;

    /** How long a failure to connect also answers the other readers that need as much or more. */
    private static final Duration FAILURE_LIFETIME = Duration.ofMillis(100);

    private static final long POLL_MILLIS = 5;
    private static final SharedByKey<Key, DumpGroup> GROUPS =
            new SharedByKey<>(key -> new DumpGroup());

    /** All settings that decide what a dump delivers, or who may see it. */
    private record Key(
            List<HostAddress> hosts,
            Credentials credentials,
            Duration heartbeatInterval,
            boolean verifyChecksums) {}

    private record Failure(ReadRequest request, IOException cause, long nanos) {}

    /** The outcome of {@link #open}. */
    sealed interface Opened {}

    /** A place on a shared dump. */
    record Shared(Subscription subscription) implements Opened {}

    /** A log that cannot be shared, because it is an archive's. */
    record Unshared(Binlog log) implements Opened {}

    private final Set<DumpMember> members = ConcurrentHashMap.newKeySet();

    /** The oldest first. */
    private final List<SharedDump> dumps = new CopyOnWriteArrayList<>();

    /** Held while a reader connects. */
    private final ReentrantLock connecting = new ReentrantLock(true);

    /** The requests that have found no dump yet. */
    private final List<ReadRequest> unserved = new CopyOnWriteArrayList<>();

    private final Semaphore sideReads = new Semaphore(SIDE_READERS, true);
    private @Nullable Failure lastFailure;

    private DumpGroup() {}

    static DumpMember join(ServerSettings settings) {
        Key key =
                new Key(
                        settings.hosts(),
                        settings.credentials(),
                        settings.heartbeatInterval(),
                        settings.verifyChecksums());
        SharedByKey.Share<DumpGroup> share = GROUPS.join(key);
        DumpMember member = new DumpMember(share);
        share.get().members.add(member);
        return member;
    }

    void leave(DumpMember member) {
        members.remove(member);
    }

    /** Random, so that the dumps of different TaskManagers do not look like one in the metrics. */
    static String newDumpName() {
        return String.format("%08x", ThreadLocalRandom.current().nextInt());
    }

    int size() {
        return members.size();
    }

    boolean isCrowded() {
        return dumps.size() >= CROWD;
    }

    Semaphore sideReads() {
        return sideReads;
    }

    Opened open(ReadRequest request, DumpMember.Opener opener, Refusals refusals)
            throws IOException {
        long askedNanos = System.nanoTime();
        Subscription joined = subscribe(request, refusals, false);
        if (joined != null) {
            return new Shared(joined);
        }
        unserved.add(request);
        try {
            while (true) {
                Interrupts.lock(connecting);
                try {
                    joined = subscribe(request, refusals, true);
                    if (joined != null) {
                        return new Shared(joined);
                    } else if (mayOpenDump(request)) {
                        return connect(request, opener, refusals, askedNanos);
                    }
                } finally {
                    connecting.unlock();
                }
                Interrupts.sleep(10 * POLL_MILLIS);
            }
        } finally {
            unserved.removeIf(other -> other == request);
        }
    }

    private @Nullable Subscription subscribe(
            ReadRequest request, Refusals refusals, boolean mayAskServer) {
        for (SharedDump dump : dumps) {
            boolean checked =
                    dump.needsNoCheckOf(request)
                            || mayAskServer
                                    && dump.wouldAccept(request, refusals)
                                    && dump.isOnServerThatContinues(request);
            Subscription joined = checked ? dump.subscribe(request, refusals) : null;
            if (joined != null) {
                return joined;
            }
        }
        return null;
    }

    /** The reader that is furthest behind goes first, because the others may be able to join it. */
    private boolean mayOpenDump(ReadRequest request) {
        int excess = dumps.size() - CROWD;
        long pause = excess < 0 ? 0 : CROWDED_PAUSE.toNanos() << Math.min(excess, 10);
        long now = System.nanoTime();
        return dumps.stream().allMatch(dump -> now - dump.createdNanos() >= pause)
                && unserved.stream().noneMatch(other -> other.isBehind(request));
    }

    private Opened connect(
            ReadRequest request, DumpMember.Opener opener, Refusals refusals, long askedNanos)
            throws IOException {
        Failure failure = lastFailure;
        if (failure != null
                && askedNanos - failure.nanos() < FAILURE_LIFETIME.toNanos()
                && (failure.request().needsNoMoreThan(request)
                        || failure.request().isBehind(request))) {
            throw new IOException(failure.cause().getMessage(), failure.cause());
        }
        Binlog log;
        try {
            log = opener.open();
        } catch (IOException e) {
            if (!Thread.currentThread().isInterrupted()) {
                lastFailure = new Failure(request, e, System.nanoTime());
            }
            throw e;
        }
        lastFailure = null;
        ServerBinlog live = log.live();
        if (live == null || live != log) {
            return new Unshared(log);
        }
        try {
            SharedDump dump = new SharedDump(this, newDumpName(), live, request, refusals);
            dumps.add(dump);
            return new Shared(dump.start());
        } catch (IOException | RuntimeException e) {
            log.close();
            throw e;
        }
    }

    /**
     * Waits for the readers that are about to open the log. Called by a new dump's thread.
     *
     * @return false if the dump has handed its readers over meanwhile
     */
    boolean gather(SharedDump dump) throws InterruptedIOException {
        while (!handOverIfDue(dump)) {
            if (members.stream().noneMatch(DumpMember::isExpected)
                    || System.nanoTime() - dump.createdNanos() > GATHERING.toNanos()) {
                return true;
            }
            Interrupts.sleep(POLL_MILLIS);
        }
        return false;
    }

    /** Moves a dump's readers to another dump, if one should take them. Called by its thread. */
    boolean handOverIfDue(SharedDump dump) {
        if (dumps.size() < 2) {
            return false;
        }
        synchronized (this) {
            for (SharedDump other : dumps) {
                if (givesWay(dump, other) && dump.readers().handOver(other)) {
                    dumps.remove(dump);
                    LOG.info(
                            "The shared dump {} has handed its readers over to {}, which now has {}.",
                            dump.name(),
                            other.name(),
                            other.readers().count());
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * A dump gives way to an older one. At the start of a backlog it also gives way to a newer one,
     * which a reader has opened because it came moments too late. It never waits for a slow reader
     * that has just been sent away, or that could not be sent away because there are many dumps.
     */
    private boolean givesWay(SharedDump dump, SharedDump other) {
        boolean sameLog =
                dump.log().identity().equals(other.log().identity())
                        && dump.log().server().isSameInstance(other.log().server());
        boolean otherIsOlder = other.createdNanos() - dump.createdNanos() < 0;
        return other != dump
                && sameLog
                && !(isCrowded() && other.isHeldUp())
                && (otherIsOlder || !dump.hasCaughtUp() && !other.wasOpenedAfterRefusal());
    }

    /** Called by a reader's thread. It ends the dump if that has no readers left. */
    void unsubscribe(Subscription subscription) {
        SharedDump dump;
        boolean unused;
        // The lock keeps the subscription from being handed over meanwhile.
        synchronized (this) {
            dump = subscription.dump();
            dump.release(subscription, LeftDumpException.Reason.DUMP_ENDED);
            unused = dump.readers().closeIfUnused() && dumps.remove(dump);
        }
        if (unused) {
            dump.stop();
        }
    }

    /** Called last by a dump's thread. */
    void ended(SharedDump dump, @Nullable Exception failure) {
        dumps.remove(dump);
        dump.readers().close(failure);
    }
}
