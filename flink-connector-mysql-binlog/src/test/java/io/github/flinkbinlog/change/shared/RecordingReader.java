package io.github.flinkbinlog.change.shared;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.HandlingConsumer;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.json.MessageWriter;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.annotation.Nullable;

/** Runs a read loop on a thread of its own, as a Flink reader does, and keeps what it emits. */
final class RecordingReader implements HandlingConsumer, AutoCloseable {
    /** How often it has connected by itself, rather than joined a dump. */
    final AtomicInteger connects = new AtomicInteger();

    private final ServerSettings server;
    private final @Nullable DumpMember member;
    private final MessageWriter writer = new MessageWriter(MessageFormat.MESSAGE);
    private final List<String> batch = new ArrayList<>();
    private final List<String> emitted = new CopyOnWriteArrayList<>();
    private final Thread thread = new Thread(this::run, "recording reader");
    private volatile ResumeState progress;
    private volatile @Nullable Throwable failure;
    private volatile boolean stalled;
    private volatile boolean failsAtNextRow;

    RecordingReader(ServerSettings server, ResumeState from, boolean shares) {
        this.server = server;
        this.progress = from;
        member = shares ? DumpMember.join(server) : null;
    }

    /** The state for a start at the server's present end. */
    static ResumeState now(ServerSettings server, String database, String tables)
            throws IOException {
        try (ServerBinlog log = ServerBinlog.connect(server)) {
            return new StartLocator(log)
                    .locate(new LogBoundary.Latest(), new TableFilter(database, tables));
        }
    }

    RecordingReader start() {
        thread.setDaemon(true);
        thread.start();
        return this;
    }

    private void run() {
        try (member) {
            new ReadLoop(this, new RetryPolicy(null, warning -> {}), true).run();
        } catch (Throwable e) {
            failure = e;
        }
    }

    DumpMember member() {
        return member;
    }

    /** Each row as a JSON message with its place in the log, and each statement's effects. */
    List<String> emitted() {
        return emitted;
    }

    void stall(boolean now) {
        stalled = now;
    }

    void failAtNextRow() {
        failsAtNextRow = true;
    }

    RecordingReader awaitPosition(FilePosition position) {
        Await.until(
                "the reader is at " + position,
                () -> failure != null || progress.offset().position().equals(position));
        assertThat(failure).isNull();
        return this;
    }

    Throwable awaitFailure() {
        Await.until("the reader fails", () -> failure != null);
        return failure;
    }

    @Override
    public Binlog open() throws IOException {
        ResumeState from = progress;
        DumpMember.Opener opener =
                () -> {
                    connects.incrementAndGet();
                    return ServerBinlog.connect(
                            server, from.offset(), from.emittedGtids(), List.of());
                };
        return member == null
                ? opener.open()
                : member.open(
                        new ReadRequest(from, List.of(), from.schemas().filter()::matches, null),
                        opener);
    }

    @Override
    public boolean wantsToReopen() {
        return member != null && member.shouldReopen();
    }

    @Override
    public ResumeState progress() {
        return progress;
    }

    @Override
    public StopCondition end(Binlog log) {
        return StopCondition.NEVER;
    }

    @Override
    public void change(Change change, Transaction transaction) {
        if (failsAtNextRow) {
            throw new IllegalStateException("this table's own error");
        }
        ByteBuilder json = new ByteBuilder();
        writer.write(change, json);
        batch.add(new String(json.toByteArray(), StandardCharsets.UTF_8) + change.origin().query());
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) {
        batch.add(statement.effects().toString());
    }

    @Override
    public boolean isFull() {
        return batch.size() >= 100;
    }

    @Override
    public void flush(ChangeReader reader, boolean last) throws IOException {
        while (stalled) {
            Interrupts.sleep(10);
        }
        emitted.addAll(batch);
        batch.clear();
        progress = reader.progress();
    }

    @Override
    public void lost(IOException cause) {
        batch.clear();
    }

    @Override
    public void close() throws InterruptedException {
        thread.interrupt();
        thread.join();
        if (member != null) {
            member.close();
        }
    }
}
