package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.shared.SharedDump.Cause;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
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

    /** From this many dumps on, further ones are opened only after {@link #CROWDED_PAUSE}. */
    private static final int CROWD = 4;

    private static final Duration CROWDED_PAUSE = Duration.ofSeconds(5);

    /** How long a dump stays by itself after another one has refused its first reader. */
    private static final Duration SECLUSION = Duration.ofSeconds(30);

    /** How long a failure to connect also answers the other readers with the same request. */
    private static final Duration FAILURE_LIFETIME = Duration.ofMillis(100);

    private static final long POLL_MILLIS = 5;
    private static final Map<Key, DumpGroup> GROUPS = new HashMap<>();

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

    private final Key key;
    private final Set<DumpMember> members = ConcurrentHashMap.newKeySet();

    /** The oldest first. */
    private final List<SharedDump> dumps = new CopyOnWriteArrayList<>();

    /** Held while a reader connects. */
    private final ReentrantLock connecting = new ReentrantLock(true);

    private @Nullable Failure lastFailure;

    private DumpGroup(Key key) {
        this.key = key;
    }

    static DumpMember join(ServerSettings settings) {
        Key key =
                new Key(
                        settings.hosts(),
                        settings.credentials(),
                        settings.heartbeatInterval(),
                        settings.verifyChecksums());
        synchronized (GROUPS) {
            DumpGroup group = GROUPS.computeIfAbsent(key, DumpGroup::new);
            DumpMember member = new DumpMember(group);
            group.members.add(member);
            return member;
        }
    }

    void leave(DumpMember member) {
        synchronized (GROUPS) {
            if (members.remove(member) && members.isEmpty()) {
                GROUPS.remove(key);
            }
        }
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

    Opened open(ReadRequest request, DumpMember.Opener opener, Cause cause) throws IOException {
        long askedNanos = System.nanoTime();
        // A reader that was refused has to find out for itself what is wrong with its offset.
        boolean mayJoin = cause != Cause.REFUSED_READER;
        Subscription joined = mayJoin ? subscribe(request, false) : null;
        while (joined == null) {
            lockConnecting();
            try {
                joined = mayJoin ? subscribe(request, true) : null;
                if (joined == null && mayOpenDump()) {
                    return connect(request, opener, cause, askedNanos);
                }
            } finally {
                connecting.unlock();
            }
            if (joined == null) {
                RetryPolicy.sleep(20 * POLL_MILLIS);
            }
        }
        return new Shared(joined);
    }

    private void lockConnecting() throws InterruptedIOException {
        try {
            connecting.lockInterruptibly();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    private @Nullable Subscription subscribe(ReadRequest request, boolean mayAskServer) {
        for (SharedDump dump : dumps) {
            boolean checked =
                    dump.needsNoCheckOf(request)
                            || mayAskServer
                                    && dump.isNear(request)
                                    && dump.isOnServerThatContinues(request);
            Subscription joined = checked ? dump.subscribe(request) : null;
            if (joined != null) {
                return joined;
            }
        }
        return null;
    }

    private boolean mayOpenDump() {
        long now = System.nanoTime();
        return !isCrowded()
                || dumps.stream()
                        .allMatch(dump -> now - dump.createdNanos() > CROWDED_PAUSE.toNanos());
    }

    private Opened connect(
            ReadRequest request, DumpMember.Opener opener, Cause cause, long askedNanos)
            throws IOException {
        Failure failure = lastFailure;
        if (failure != null
                && askedNanos - failure.nanos() < FAILURE_LIFETIME.toNanos()
                && failure.request().needsNoMoreThan(request)) {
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
            SharedDump dump = new SharedDump(this, newDumpName(), live, request, cause);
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
            RetryPolicy.sleep(POLL_MILLIS);
        }
        return false;
    }

    /** Moves a dump's readers to another dump, if one should take them. Called by its thread. */
    boolean handOverIfDue(SharedDump dump) {
        if (dumps.size() < 2 || isSecluded(dump)) {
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

    private static boolean isSecluded(SharedDump dump) {
        return dump.cause() == Cause.REFUSED_READER
                && System.nanoTime() - dump.createdNanos() < SECLUSION.toNanos();
    }

    /**
     * A dump gives way to an older one. At the start of a backlog it also gives way to a newer one,
     * which a reader has opened because it came moments too late. It never waits for a slow reader
     * that has just been sent away.
     */
    private static boolean givesWay(SharedDump dump, SharedDump other) {
        boolean sameLog =
                dump.log().identity().equals(other.log().identity())
                        && dump.log().server().isSameInstance(other.log().server());
        boolean otherIsOlder = other.createdNanos() - dump.createdNanos() < 0;
        return other != dump
                && sameLog
                && (otherIsOlder || !dump.hasCaughtUp() && other.cause() == Cause.START);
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
