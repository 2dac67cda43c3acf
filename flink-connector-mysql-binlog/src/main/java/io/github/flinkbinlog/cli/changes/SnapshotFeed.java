package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.RangeReader;
import io.github.flinkbinlog.snapshot.SnapshotSettings;
import io.github.flinkbinlog.snapshot.StaleRows;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** Prints the tables' present rows, and clears up after a snapshot that was killed. */
final class SnapshotFeed {
    private static final int ROWS_PER_VIEW = 500_000;
    private static final long STALE_KEY_BYTES = 32 << 20;
    private static final SnapshotSettings SETTINGS =
            new SnapshotSettings(
                    ROWS_PER_VIEW,
                    SnapshotSettings.CONNECTIONS_PER_READER,
                    column -> true,
                    table -> Optional.empty(),
                    true,
                    false);

    private final ChangeRun run;
    private final ProgressKeeper keeper;
    private final MessageFormat format;
    private final Runnable onProgress;
    private final GracefulStop signal;
    private boolean hasConnected;

    SnapshotFeed(
            ChangeRun run,
            ProgressKeeper keeper,
            MessageFormat format,
            Runnable onProgress,
            GracefulStop signal) {
        this.run = run;
        this.keeper = keeper;
        this.format = format;
        this.onProgress = onProgress;
        this.signal = signal;
    }

    boolean hasConnected() {
        return hasConnected;
    }

    /**
     * Does what is left of the snapshot. After an IOException it can be called again.
     *
     * @param reached is told each state from which to go on, also when this method throws
     * @param printer takes the changes that remove stale rows
     */
    void finish(FeedState from, Consumer<FeedState> reached, ChangeHandler printer)
            throws IOException {
        SnapshotState snapshot = Objects.requireNonNull(from.snapshot());
        if (!snapshot.ranges().isEmpty()) {
            snapshot = readRanges(from, snapshot, reached).withAllRead();
            reached.accept(from.with(snapshot));
            keeper.save(from.with(snapshot));
        }
        if (snapshot.mayHaveStaleRows()) {
            try (Binlog log =
                    run.source()
                            .openToContinue(
                                    run.terminal(), from.stream(), snapshot.coverage().offsets())) {
                hasConnected = true;
                new StaleRows(
                                snapshot.coverage(),
                                false,
                                STALE_KEY_BYTES,
                                new StaleRowPrinter(printer, run.terminal()))
                        .retract(log, from.stream());
            }
            reached.accept(from.with(snapshot.withStaleRows(false)));
        }
    }

    private SnapshotState readRanges(
            FeedState from, SnapshotState start, Consumer<FeedState> reached) throws IOException {
        ServerSettings server = run.source().server(run.terminal());
        LogOffset stream = from.stream().offset();
        RangeReader.Connector connector =
                range -> {
                    ServerBinlog log =
                            ServerBinlog.connect(server, stream, stream.gtids(), range.offsets());
                    hasConnected = true;
                    return new RangeReader.Connected(log, log.hasSamePositions() ? stream : null);
                };
        SnapshotPrinter output = new SnapshotPrinter(keeper, format, from, onProgress, signal);
        try (RangeReader reader = new RangeReader(server, SETTINGS)) {
            for (int i = 0; i < start.ranges().size(); i++) {
                output.startRange(i);
                reader.read(start.ranges().get(i), connector, output);
            }
        } finally {
            reached.accept(output.finish());
        }
        if (!output.hasPrinted()
                && start.ranges().stream()
                        .noneMatch(
                                range ->
                                        range.done()
                                                || range.rows() > 0
                                                || !range.pieces().isEmpty())) {
            run.terminal().warn("the snapshot has no rows, as the selected tables are empty.");
        }
        return output.snapshot();
    }

    private record StaleRowPrinter(ChangeHandler printer, Terminal terminal)
            implements StaleRows.Output {
        private static final String RISK =
                " If rows were deleted from it since the snapshot was killed, a copy that was filled from this output may still have them.";

        @Override
        public @Nullable Object declaredKey(Change change, Row image, @Nullable Row unchanged) {
            return null;
        }

        @Override
        public boolean keepsRows(LoggedStatement statement) {
            List<StatementEffect> unlogged =
                    statement.effects().stream()
                            .filter(effect -> ContentWarnings.whyNoRows(effect) != null)
                            .toList();
            unlogged.forEach(
                    effect ->
                            terminal.warn(
                                    "a change to "
                                            + effect.table()
                                            + " during the snapshot logged no rows."
                                            + RISK));
            return unlogged.isEmpty();
        }

        @Override
        public void leftOut(TableId table, BinlogException cause) {
            terminal.warn("the former rows of " + table + " cannot be read." + RISK);
        }

        @Override
        public void emit(Change first, Change second, Transaction transaction) throws IOException {
            printer.change(first, transaction);
            printer.change(second, transaction);
        }
    }
}
