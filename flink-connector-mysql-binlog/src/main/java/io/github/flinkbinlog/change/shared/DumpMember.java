package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.archive.Archive;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import java.io.IOException;
import java.time.Duration;
import javax.annotation.Nullable;

/**
 * One reader's place among those of this JVM that log in to the same server in the same way. A
 * reader takes it as early as it can, so that the others wait for it before they read a backlog.
 */
@Internal
public final class DumpMember implements AutoCloseable {

    /** Connects as the reader would alone, to a log that has been shown to continue its offset. */
    public interface Opener {
        Binlog open() throws IOException;
    }

    /** How long a reader stays away from a dump that did not reach its offset. */
    private static final Duration AVOIDANCE = Duration.ofSeconds(30);

    private final SharedByKey.Share<DumpGroup> share;
    private final DumpGroup group;

    /** Whether the reader is about to open the log. */
    private volatile boolean expected = true;

    private volatile @Nullable Subscription subscription;
    private volatile String ownDump = "";
    private boolean readsAlone;
    private Refusals refusals = Refusals.NONE;

    DumpMember(SharedByKey.Share<DumpGroup> share) {
        this.share = share;
        group = share.get();
    }

    public static DumpMember join(ServerSettings settings) {
        return DumpGroup.join(settings);
    }

    boolean isExpected() {
        return expected;
    }

    /**
     * Says that the reader has other work first, such as a snapshot, so none should wait for it.
     */
    public void postpone() {
        expected = false;
    }

    /**
     * Opens a log that continues a request. A reader that has no company, or that has first to
     * finish a transaction, gets the opener's own log, and reads it with no thread in between.
     */
    public Binlog open(ReadRequest request, Opener opener) throws IOException {
        expected = true;
        readsAlone = group.size() == 1 || !request.isBetweenTransactions();
        try {
            if (readsAlone) {
                return own(opener.open());
            }
            DumpGroup.Opened opened = group.open(request, opener, refusals);
            return opened instanceof DumpGroup.Shared shared
                    ? shared(shared.subscription(), request)
                    : own(((DumpGroup.Unshared) opened).log());
        } finally {
            expected = false;
        }
    }

    private Binlog own(Binlog log) {
        subscription = null;
        ownDump = DumpGroup.newDumpName();
        return log;
    }

    private Binlog shared(Subscription joined, ReadRequest request) {
        subscription = joined;
        SubscribedBinlog log = new SubscribedBinlog(joined, request.from(), () -> left(joined));
        Archive archive = request.archive();
        if (archive != null) {
            archive.attachTo(log);
        }
        return log;
    }

    private void left(Subscription ended) {
        subscription = null;
        ownDump = "";
        expected = true;
        LeftDumpException.Reason reason = ended.leftBecause();
        if (reason == LeftDumpException.Reason.TOO_SLOW) {
            refusals = refusals.withTooSlow();
        } else if (reason == LeftDumpException.Reason.NOT_REACHED) {
            refusals = refusals.with(ended.dump().name(), AVOIDANCE);
        } else {
            refusals = Refusals.NONE;
        }
    }

    /**
     * Whether the reader reads alone though it now has company, and so should open the log again.
     */
    public boolean shouldReopen() {
        return readsAlone && group.size() > 1;
    }

    /** A name that is equal for the readers of one dump, and for no others. Any thread may ask. */
    public String dumpName() {
        Subscription current = subscription;
        if (current == null) {
            return ownDump;
        }
        // A stalled reader may have been sent away long before it notices.
        return current.queue().hasEnded() ? "" : current.dump().name();
    }

    /** How many readers that dump has. Any thread may ask. */
    public int dumpReaders() {
        Subscription current = subscription;
        if (dumpName().isEmpty()) {
            return 0;
        }
        return current == null ? 1 : current.dump().readers().count();
    }

    @Override
    public void close() {
        group.leave(this);
        share.close();
    }
}
