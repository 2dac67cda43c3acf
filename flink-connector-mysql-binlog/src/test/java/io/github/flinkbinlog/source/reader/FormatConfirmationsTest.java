package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.split.Echo;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FormatConfirmationsTest {
    private static final byte[] STORED = {1};
    private static final byte[] CHANGED = {2};

    private final FakeReaderContext context = new FakeReaderContext();
    private final FormatConfirmations confirmations = new FormatConfirmations(context, true);

    private static StreamSplit split(byte[] state) {
        return Splits.stream("default", 1).withFormat(FormatState.of(state));
    }

    @BeforeEach
    void addStream() {
        confirmations.added(split(STORED));
    }

    @Test
    void aChangeIsUnconfirmedUntilItsEchoIsBack() {
        confirmations.emitted(split(STORED));
        assertThat(confirmations.awaitsEcho()).isFalse();

        confirmations.emitted(split(CHANGED));
        CompletableFuture<Void> returned = confirmations.allReturned();
        assertThat(confirmations.awaitsEcho()).isTrue();
        assertThat(returned).isNotDone();
        assertThat(((StreamSplit) confirmations.toStore(split(CHANGED))).format())
                .isEqualTo(new FormatState(CHANGED, STORED));

        confirmations.returned((Echo) context.events.get(0));
        assertThat(returned).isDone();
        assertThat(((StreamSplit) confirmations.toStore(split(CHANGED))).format())
                .isEqualTo(FormatState.of(CHANGED));
    }

    @Test
    void aChangeThatWaitsInABufferIsUnconfirmedUntilACheckpointHasIt() {
        FormatConfirmations buffered = new FormatConfirmations(context, false);
        buffered.added(split(STORED));
        buffered.emitted(split(new byte[] {3}));
        buffered.emitting(split(CHANGED));
        buffered.emitted(split(CHANGED));
        buffered.checkpointStarted(1);

        FormatState unconfirmed = new FormatState(CHANGED, STORED);
        assertThat(context.events)
                .singleElement()
                .extracting(event -> ((FormatChange) event).toAttempt().state())
                .isEqualTo(unconfirmed);
        assertThat(((StreamSplit) buffered.toStore(split(CHANGED))).format())
                .isEqualTo(unconfirmed);

        buffered.checkpointCompleted(1);
        assertThat(((StreamSplit) buffered.toStore(split(CHANGED))).format().isConfirmed())
                .isTrue();
    }

    @Test
    void aCheckpointJustAfterAFailureConfirmsNothingOlderThanTheRestoredState() {
        FormatConfirmations buffered = new FormatConfirmations(context, false);
        buffered.added(split(CHANGED));
        buffered.resumes(
                new FormatChange("default", new FormatState(CHANGED, STORED), Splits.START));
        buffered.checkpointStarted(1);
        buffered.checkpointCompleted(1);

        assertThat(((StreamSplit) buffered.toStore(split(CHANGED))).format().isConfirmed())
                .isTrue();
    }

    @Test
    void aChangeThatIsRepeatedAfterAFailureKeepsItsStart() {
        FormatState change = new FormatState(CHANGED, STORED);
        confirmations.resumes(new FormatChange("default", change, Splits.START));

        confirmations.emitting(split(CHANGED));

        assertThat(((FormatChange) context.events.get(0)).toAttempt().state()).isEqualTo(change);
    }

    @Test
    void aLargeStateFitsIntoOneOfFlinksMessages() throws IOException {
        confirmations.emitting(
                split("a column".repeat(1_500_000).getBytes(StandardCharsets.UTF_8)));

        assertThat(InstantiationUtil.serializeObject(context.events.get(0)))
                .hasSizeLessThan(1 << 20);
    }
}
