package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.source.reader.RecordBatch.Ending;
import io.github.flinkbinlog.testing.Await;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class HandoverTest {
    private final Handover<Integer> handover = new Handover<>();

    private static RecordBatch<Integer> batch(String channel, int record, long size) {
        return new RecordBatch<>(
                Splits.stream(channel, 1),
                List.of(record),
                new long[1],
                size,
                RecordBatch.NO_TIME,
                0,
                Ending.CHECKPOINT_ALLOWED);
    }

    private static RecordBatch<Integer> progress(int file, long watermark) {
        return new RecordBatch<>(
                Splits.stream("a", file),
                List.of(),
                new long[0],
                0,
                watermark,
                10,
                Ending.CHECKPOINT_ALLOWED);
    }

    private RecordBatch<Integer> poll() {
        return handover.poll(channel -> false);
    }

    /** Starts a call on another thread, and returns once it has blocked. */
    private static <V> FutureTask<V> blockedIn(Callable<V> call) {
        FutureTask<V> task = new FutureTask<>(call);
        Thread thread = new Thread(task);
        thread.start();
        Await.until("the call blocks", () -> thread.getState().name().endsWith("WAITING"));
        return task;
    }

    @Test
    void everyBatchOfEveryChannelArrivesInOrder() throws Exception {
        int count = 5000;
        List<String> channels = List.of("a", "b", "c");
        for (String channel : channels) {
            new Thread(
                            new FutureTask<>(
                                    () -> {
                                        for (int i = 0; i < count; i++) {
                                            handover.put(batch(channel, i, 1), true);
                                        }
                                        return null;
                                    }))
                    .start();
        }
        List<List<Integer>> received =
                List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int left = channels.size() * count; left > 0; ) {
            RecordBatch<Integer> batch = poll();
            if (batch == null) {
                handover.available().get();
            } else {
                received.get(channels.indexOf(batch.split().channel())).addAll(batch.records());
                left--;
            }
        }
        assertThat(received).containsOnly(IntStream.range(0, count).boxed().toList());
    }

    @Test
    void aFullQueueStopsOnlyItsOwnChannel() throws Exception {
        for (int i = 0; i < Handover.CAPACITY; i++) {
            handover.put(batch("a", i, 1), true);
        }
        handover.put(batch("b", 0, (long) Handover.CAPACITY * Batcher.MAX_BYTES), true);
        long soon = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(20);
        assertThat(handover.awaitRoom("a", soon)).as("full by count").isFalse();
        assertThat(handover.awaitRoom("b", soon)).as("full by size").isFalse();
        long never = System.nanoTime() + TimeUnit.HOURS.toNanos(1);
        assertThat(handover.awaitRoom("c", never)).isTrue();

        FutureTask<Boolean> waiting = blockedIn(() -> handover.awaitRoom("b", never));
        assertThat(handover.poll("a"::equals).split().channel()).isEqualTo("b");
        assertThat(waiting.get()).isTrue();
        assertThat(handover.poll("a"::equals)).as("a is paused").isNull();
    }

    @Test
    void progressWithNoRecordsTakesOnePlaceAndDoesNotWakeTheTask() throws Exception {
        for (int file = 1; file <= 100; file++) {
            handover.put(progress(file, file == 50 ? 7 : RecordBatch.NO_TIME), false);
        }
        assertThat(handover.available()).isNotDone();
        assertThat(handover.peekProgress()).singleElement().asString().contains("binlog.000100");
        assertThat(poll())
                .extracting(RecordBatch::watermark, RecordBatch::bytesRead)
                .containsExactly(7L, 1000L);
        assertThat(poll()).isNull();
    }

    @Test
    void progressBehindRecordsIsNotOfferedToACheckpoint() throws Exception {
        handover.put(batch("a", 0, 1), true);
        handover.put(progress(2, 0), false);
        assertThat(handover.peekProgress()).isEmpty();
    }

    @Test
    void theTaskCanWaitForOneChannel() throws Exception {
        handover.put(batch("b", 1, 1), true);
        FutureTask<RecordBatch<Integer>> task = blockedIn(() -> handover.take("a"));
        handover.put(batch("a", 2, 1), true);
        assertThat(task.get().records()).containsExactly(2);
    }

    @Test
    void aFailureComesAfterEarlierBatchesAndEndsAWait() throws Exception {
        handover.put(batch("a", 1, 1), true);
        FutureTask<RecordBatch<Integer>> task = blockedIn(() -> handover.take("b"));
        RuntimeException first = new IllegalStateException();
        handover.fail(first);
        handover.fail(new IllegalArgumentException());
        assertThatThrownBy(task::get).cause().isSameAs(first);
        assertThat(poll().records()).containsExactly(1);
        assertThatThrownBy(this::poll).isSameAs(first);
    }

    @Test
    void anInterruptEndsTheWaitForRoom() throws Exception {
        handover.put(batch("a", 0, Integer.MAX_VALUE), true);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> handover.put(batch("a", 1, 1), true))
                .isInstanceOf(InterruptedIOException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void batchesGrowUnderAFastSinkAndShrinkUnderASlowOne() {
        for (int i = 0; i < 10; i++) {
            handover.emitted(handover.batchLimit(), 1);
        }
        assertThat(handover.batchLimit()).isEqualTo(512);
        handover.emitted(10, TimeUnit.SECONDS.toNanos(1));
        assertThat(handover.batchLimit()).isEqualTo(5);
    }
}
