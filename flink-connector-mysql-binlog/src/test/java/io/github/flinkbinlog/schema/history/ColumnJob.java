package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.table.data.RowData;
import org.apache.flink.types.RowKind;

/**
 * What a Flink job that reads one column would see, made with the source's own row format and its
 * check for unlogged changes. One job for each column keeps a stop from hiding a fault in another.
 */
final class ColumnJob {
    private static final OutputSettings OUTPUT =
            new OutputSettings(
                    OutputSettings.Changelog.ALL, ZoneOffset.UTC, OutputSettings.BinaryText.BYTES);

    private final String column;
    private final ReadAs readAs;
    private final RecordConverter<RowData> converter;
    private final UnloggedChanges unlogged;
    private final List<String> fold;
    private @Nullable String stop;
    private boolean warned;

    ColumnJob(String column, ReadAs readAs, List<String> snapshot) {
        this.column = column;
        this.readAs = readAs;
        RowDataFormat format =
                RowDataFormat.of(
                        List.of(new OutputField.Physical(column, readAs.type())),
                        List.of(),
                        OUTPUT);
        converter = format.open("", getClass().getClassLoader());
        unlogged =
                new UnloggedChanges(
                        true, format::reads, format::readsAsText, warning -> warned = true);
        fold = new ArrayList<>(snapshot);
    }

    String column() {
        return column;
    }

    ReadAs readAs() {
        return readAs;
    }

    /** Returns the message that the job failed with, or null while it runs. */
    @Nullable
    String stop() {
        return stop;
    }

    boolean wasWarned() {
        return warned;
    }

    /** Returns the folded changelog, sorted. A retraction that matched no row stays in it. */
    List<String> fold() {
        return fold.stream().sorted().toList();
    }

    void accept(LoggedStatement statement) {
        try {
            unlogged.check(statement);
        } catch (BinlogException e) {
            stop = e.getMessage();
        }
    }

    void accept(Change change) throws Exception {
        List<RowData> rows = new ArrayList<>();
        try {
            if (stop == null) {
                converter.change(change, new ListCollector<>(rows));
            }
        } catch (BinlogException declaredTypeDoesNotFit) {
            stop = declaredTypeDoesNotFit.getMessage();
        }
        for (RowData row : rows) {
            String value = readAs.of(row);
            if (row.getRowKind() == RowKind.INSERT || row.getRowKind() == RowKind.UPDATE_AFTER) {
                fold.add(value);
            } else if (!fold.remove(value)) {
                fold.add("retracted but never emitted: " + value);
            }
        }
    }

    @Override
    public String toString() {
        return column + " read as " + readAs + (stop == null ? "" : ", stopped by: " + stop);
    }
}
