package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import javax.annotation.Nullable;
import org.apache.flink.metrics.MetricGroup;

/** What an operator sees of one channel on one reader. Any thread may read it. */
final class ChannelMetrics {
    enum State {
        IDLE,
        CONNECTING,
        SNAPSHOT,
        STREAMING,
        RETRYING
    }

    private final AtomicLong reconnects = new AtomicLong();
    private final AtomicLong snapshotRows = new AtomicLong();
    private final AtomicLong snapshotRanges = new AtomicLong();
    private final AtomicLong rereadRows = new AtomicLong();
    private final AtomicLong rereads = new AtomicLong();
    private volatile int pendingRereads;
    private volatile State state = State.CONNECTING;
    private volatile String host = "";
    private volatile String lastError = "";
    private volatile @Nullable LogOffset offset;
    private volatile @Nullable DumpMember sharing;
    private volatile String neededFile = "";
    private volatile long lastHeartbeat = -1;
    private volatile long bytesBehind = -1;
    private volatile long millisBehind = -1;

    ChannelMetrics(MetricGroup group) {
        group.gauge("connectionState", () -> state.name());
        group.gauge("connected", () -> state == State.SNAPSHOT || state == State.STREAMING ? 1 : 0);
        group.gauge("host", () -> host);
        group.gauge("sharedDump", () -> ofSharing(DumpMember::dumpName, ""));
        group.gauge("sharedDumpReaders", () -> ofSharing(DumpMember::dumpReaders, 0));
        group.gauge("binlogFile", () -> ofOffset(at -> at.position().file(), ""));
        group.gauge("binlogPosition", () -> ofOffset(at -> at.position().position(), -1L));
        group.gauge("gtidSet", () -> ofOffset(at -> at.gtids().toString(), ""));
        group.gauge("lastHeartbeat", () -> lastHeartbeat);
        group.gauge("lastError", () -> lastError);
        group.gauge("reconnects", reconnects::get);
        group.gauge("bytesBehind", () -> bytesBehind);
        group.gauge("secondsBehind", () -> millisBehind < 0 ? -1 : millisBehind / 1000);
        group.gauge("snapshotRowsRead", snapshotRows::get);
        group.gauge("snapshotRangesRead", snapshotRanges::get);
        group.gauge("rereadsPending", () -> pendingRereads);
        group.gauge("rereadsFinished", rereads::get);
        group.gauge("rereadRowsRead", rereadRows::get);
        group.gauge("oldestNeededFile", () -> neededFile);
        group.gauge(
                "oldestNeededFileNumber",
                () -> neededFile.isEmpty() ? -1 : FilePosition.fileNumber(neededFile));
    }

    private <V> V ofOffset(Function<LogOffset, V> value, V otherwise) {
        LogOffset current = offset;
        return current == null ? otherwise : value.apply(current);
    }

    private <V> V ofSharing(Function<DumpMember, V> value, V otherwise) {
        DumpMember member = sharing;
        return member == null ? otherwise : value.apply(member);
    }

    void sharing(@Nullable DumpMember member) {
        sharing = member;
    }

    void state(State now) {
        state = now;
    }

    void connected(Binlog log, State now) {
        host = log.host();
        state = now;
    }

    void lost(IOException cause) {
        state = State.RETRYING;
        lastError = String.valueOf(cause.getMessage());
        reconnects.incrementAndGet();
    }

    void heartbeat() {
        lastHeartbeat = System.currentTimeMillis();
    }

    void bytesBehind(long bytes) {
        bytesBehind = bytes;
    }

    long bytesBehind() {
        return bytesBehind;
    }

    void millisBehind(long millis) {
        millisBehind = Math.max(0, millis);
    }

    long millisBehind() {
        return millisBehind;
    }

    void snapshotRead(int rows, boolean rangeDone) {
        snapshotRows.addAndGet(rows);
        snapshotRanges.addAndGet(rangeDone ? 1 : 0);
    }

    void reread(int rows, boolean tableDone) {
        rereadRows.addAndGet(rows);
        rereads.addAndGet(tableDone ? 1 : 0);
    }

    void pendingRereads(int tables) {
        pendingRereads = tables;
    }

    void emittedUpTo(LogOffset emitted) {
        offset = emitted;
    }

    void checkpointNeeds(String file) {
        neededFile = file;
    }
}
