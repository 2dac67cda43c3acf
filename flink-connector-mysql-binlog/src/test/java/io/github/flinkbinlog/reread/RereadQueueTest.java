package io.github.flinkbinlog.reread;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.Reread.Purpose;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RereadQueueTest {
    private static final TableId LARGE = new TableId("d", "large");
    private static final TableId SMALL = new TableId("d", "small");
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private long now;
    private final RereadQueue queue = new RereadQueue(() -> now);

    @Test
    void requestsMergeUntilTheReadStartsAndThenWaitForItsEnd() {
        queue.request(LARGE, Purpose.RATIONED, "first");
        queue.request(LARGE, Purpose.AT_ONCE, "second");
        Reread started = queue.next().orElseThrow();
        assertThat(started.cause()).isEqualTo("second");

        queue.request(LARGE, Purpose.AT_ONCE, "third");
        assertThat(queue.next()).contains(started);
        queue.advance(started, null);
        assertThat(queue.next().orElseThrow().cause()).isEqualTo("third");
    }

    @Test
    void aLongReadTakesTurnsWithOthers() {
        queue.request(LARGE, Purpose.AT_ONCE, "");
        queue.next();
        queue.request(SMALL, Purpose.AT_ONCE, "");
        assertThat(Stream.generate(queue::next).limit(3).map(next -> next.orElseThrow().table()))
                .contains(LARGE, SMALL);
    }

    @Test
    void rationedReadsTakeATenthOfTheTimeAndASmallTableDoesNotWaitForALargeOne() {
        long work = 0;
        long smallReads = 0;
        long largeChunks = 0;
        while (now < 10_000 * SECOND) {
            queue.request(LARGE, Purpose.RATIONED, "");
            queue.request(SMALL, Purpose.RATIONED, "");
            Reread next = queue.next().orElse(null);
            long nanos = SECOND / 10;
            now += nanos;
            if (next != null) {
                queue.spend(next, nanos);
                boolean ends = next.table().equals(SMALL) || ++largeChunks % 200 == 0;
                queue.advance(next, ends ? null : next);
                work += nanos;
                smallReads += next.table().equals(SMALL) ? 1 : 0;
            }
        }
        assertThat((double) work / now).isBetween(0.08, 0.11);
        assertThat(smallReads).isGreaterThan(3000);
    }
}
