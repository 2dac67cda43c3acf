package io.github.flinkbinlog.source.reader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.PlainChange;
import io.github.flinkbinlog.source.config.QuerySettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.reader.RecordBatch.Ending;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BatcherTest {
    private static final Change INSERT = new PlainChange(Operation.INSERT, null, null, null, null);

    /** Only its commit time is asked for. */
    private static final Origin COMMIT =
            (Origin)
                    Proxy.newProxyInstance(
                            Origin.class.getClassLoader(),
                            new Class<?>[] {Origin.class},
                            (self, method, args) -> 0L);

    private static final SourceSettings SETTINGS =
            Splits.settings(Map.of("scan.whole-transactions.max-records", "40"));

    private final Handover<String> handover = new Handover<>();
    private Batcher<String> batcher = batcher(SETTINGS, (change, out) -> out.collect("row"));

    private Batcher<String> batcher(SourceSettings settings, RecordConverter<String> converter) {
        return new Batcher<>("default", settings, converter, handover);
    }

    private void add(int changes) {
        for (int i = 0; i < changes; i++) {
            batcher.change(INSERT, i);
        }
    }

    private RecordBatch<String> flush() throws IOException {
        batcher.flush(Splits.stream("default", 1), RecordBatch.NO_TIME, 0, false);
        return handover.poll(channel -> false);
    }

    @Test
    void aBatchIsFullByItsCountOrItsSize() throws IOException {
        add(handover.batchLimit() - 1);
        assertThat(batcher.isFull()).isFalse();
        add(1);
        assertThat(batcher.isFull()).isTrue();
        assertThat(flush().timestamps()).hasSize(handover.batchLimit()).startsWith(0, 1, 2);

        batcher = batcher(SETTINGS, (change, out) -> out.collect("x".repeat(Batcher.MAX_BYTES)));
        add(1);
        assertThat(batcher.isFull()).isTrue();
    }

    @Test
    void aTransactionIsKeptWholeUpToTheLimitAndNoFurther() throws IOException {
        add(40);
        assertThat(flush().ending()).isEqualTo(Ending.INSIDE_TRANSACTION);
        add(1);
        assertThat(flush().ending()).isEqualTo(Ending.CHECKPOINT_ALLOWED);
        batcher.commit(COMMIT);
        assertThat(batcher.isFull()).isFalse();
        add(1);
        assertThat(flush().ending()).isEqualTo(Ending.INSIDE_TRANSACTION);
    }

    @Test
    void theBatchAfterAnOpenOneEndsWithThatTransaction() throws IOException {
        add(3);
        flush();
        add(1);
        batcher.commit(COMMIT);
        assertThat(batcher.isFull()).isTrue();
        assertThat(flush().ending()).isEqualTo(Ending.CHECKPOINT_ALLOWED);
        add(1);
        batcher.commit(COMMIT);
        assertThat(batcher.isFull()).isFalse();
    }

    @Test
    void aLostConnectionDropsWhatWasNotFlushedAndKeepsTheTransactionOpen() throws IOException {
        add(3);
        flush();
        add(2);
        batcher.commit(COMMIT);
        batcher.discard();
        assertThat(flush())
                .extracting(RecordBatch::records, RecordBatch::ending)
                .containsExactly(List.of(), Ending.INSIDE_TRANSACTION);
    }

    @Test
    void snapshotRowsBelongToNoTransaction() throws IOException {
        batcher.snapshotChange(INSERT, 0);
        assertThat(flush().ending()).isEqualTo(Ending.CHECKPOINT_ALLOWED);
    }

    @Test
    void aLimitEndsTheReadOnceItsRecordsAreHandedOver() {
        batcher =
                batcher(
                        SETTINGS.with(new QuerySettings(false, false, false, List.of(), 2, 1)),
                        (change, out) -> out.collect("row"));
        add(2);
        assertThatThrownBy(this::flush).isInstanceOf(Batcher.LimitReached.class);
        assertThat(handover.poll(channel -> false))
                .extracting(RecordBatch::records, RecordBatch::ending)
                .containsExactly(List.of("row", "row"), Ending.CHECKPOINT_ALLOWED);
    }

    @Test
    void aDeserializersIoFailureDoesNotPassForALostConnection() {
        batcher =
                batcher(
                        SETTINGS,
                        (change, out) -> {
                            throw new IOException("its own");
                        });
        assertThatThrownBy(() -> add(1)).hasMessageContaining("The deserializer failed");
    }
}
