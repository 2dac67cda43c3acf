package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import java.util.List;

/**
 * Finds the columns in which the sink's old rows differ from the server's, once the sink has
 * applied the schema events that lead from one version of a table to the next.
 */
final class StaleColumns {
    private StaleColumns() {}

    /**
     * @param sinkAddsColumns false if a new column does not reach the sink
     */
    static List<AnnouncedColumn> afterStatement(
            TableStatement statement,
            AnnouncedTable old,
            AnnouncedTable next,
            boolean sinkAddsColumns) {
        return next.filledColumns().stream()
                .filter(
                        column ->
                                old.withId(column.id())
                                        .map(former -> hasChanged(statement, former, column))
                                        .orElse(sinkAddsColumns && hasValues(statement, column)))
                .toList();
    }

    /** A new column is NULL in the sink's old rows. */
    private static boolean hasValues(TableStatement statement, AnnouncedColumn added) {
        return statement.lists(Kind.VALUES_CHANGED, added.source());
    }

    private static boolean hasChanged(
            TableStatement statement, AnnouncedColumn former, AnnouncedColumn column) {
        String source = column.source();
        boolean isFilledByAnother =
                !former.isFilled() || !statement.lineage().originOf(source).equals(former.source());
        boolean hasOtherText = column.type().isText() && statement.lists(Kind.RESHAPED, source);
        // If the server kept the values, they all fit the new type, even a narrower one.
        return isFilledByAnother
                || hasOtherText
                || statement.changedValuesOf(source)
                || !former.type().isSameFamilyAs(column.type());
    }

    /** With no statement to go by, only a column that was at most widened is taken to be right. */
    static List<AnnouncedColumn> afterUnknownChange(AnnouncedTable old, AnnouncedTable next) {
        return next.filledColumns().stream()
                .filter(
                        column ->
                                old.withId(column.id())
                                        .filter(former -> former.source().equals(column.source()))
                                        .filter(former -> former.type().widensTo(column.type()))
                                        .isEmpty())
                .toList();
    }
}
