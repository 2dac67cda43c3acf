package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Log;
import java.security.SecureRandom;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.annotation.Nullable;

/**
 * The replica id of one dump. MariaDB ends the older of two dumps with the same id, so there each
 * dump takes the lowest id of its range that is not known to be in use. The dumps of this JVM are
 * known from the start. Those of other processes become known when they end one of ours.
 */
final class ServerIdLease {
    private static final Log LOG = Log.of(ServerIdLease.class);
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Set<UsedId> IN_USE = ConcurrentHashMap.newKeySet();

    private record UsedId(String serverInstance, long id) {}

    private final long id;

    /** The entry that {@link #release} removes. A dump can be closed by two threads at once. */
    private @Nullable UsedId entry;

    private ServerIdLease(long id, @Nullable UsedId entry) {
        this.id = id;
        this.entry = entry;
    }

    /** Picks an id far above those that people give to their servers. */
    static ServerIdLease random() {
        return new ServerIdLease(RANDOM.nextLong(1L << 30, 1L << 32), null);
    }

    /** Takes an id of the range, or a random one if all of them are in use. */
    static ServerIdLease from(ServerIdRange range, Server server) {
        if (!server.isMariaDb()) {
            // MySQL tells dumps apart by their UUIDs.
            return new ServerIdLease(range.first(), null);
        }
        for (long id = range.first(); id <= range.last(); id++) {
            UsedId entry = new UsedId(server.instance(), id);
            if (IN_USE.add(entry)) {
                return new ServerIdLease(id, entry);
            }
        }
        ServerIdLease other = random();
        LOG.warn(
                "Other readers of {} use every id of 'server-id' = '{}', so this one uses {}. Widen the range, or remove the option.",
                server.address(),
                range,
                other.id);
        return other;
    }

    long id() {
        return id;
    }

    /** Leaves the id marked as in use for good, as a reader in another process has taken it. */
    synchronized void cede() {
        entry = null;
    }

    synchronized void release() {
        if (entry != null) {
            IN_USE.remove(entry);
            entry = null;
        }
    }
}
