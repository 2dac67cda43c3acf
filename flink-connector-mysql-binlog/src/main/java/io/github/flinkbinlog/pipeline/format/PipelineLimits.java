package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import java.util.List;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops or warns, as {@code scan.unlogged-changes} says, at a change that a pipeline cannot follow.
 */
final class PipelineLimits {
    private static final Logger LOG = LoggerFactory.getLogger(PipelineLimits.class);

    private final PipelineSettings settings;
    private final TableId id;
    private final String cause;

    PipelineLimits(PipelineSettings settings, TableId id, String cause) {
        this.settings = settings;
        this.id = id;
        this.cause = cause;
    }

    /**
     * Checks that events can turn one version of the table into the next.
     *
     * @param before the server's table before the change, if it is known
     */
    void checkEvolution(
            AnnouncedTable old,
            AnnouncedTable next,
            @Nullable TableDefinition before,
            TableDefinition after) {
        if (old.dropped() && settings.sinkDeletesTables()) {
            refuse(
                    "it was dropped in the sink, and Flink CDC creates no table a second time",
                    "create the sink's table with its former columns and go on");
        }
        checkKey(old, next, before, after);
    }

    private void checkKey(
            AnnouncedTable old,
            AnnouncedTable next,
            @Nullable TableDefinition before,
            TableDefinition after) {
        for (AnnouncedColumn column : next.keyColumns()) {
            if (!column.isFilled()) {
                throw new BinlogException(
                        problem(
                                        "it has lost the column `"
                                                + column.name()
                                                + "` of its key, and no event can change a key")
                                + " Copy it to a new table in the sink, by starting again without state, or leave it out with 'tables.exclude'.");
            }
            boolean renamed =
                    !old.withId(column.id()).orElseThrow().source().equals(column.source());
            if (renamed
                    && settings.sendsSchemaChanges()
                    && !column.source().equalsIgnoreCase(column.name())) {
                refuse(
                        "its key column `"
                                + column.name()
                                + "` was renamed, and no event can change a key",
                        "keep the old name in the sink");
            }
        }
        if (old.key().isEmpty()) {
            if (!after.rowKey().isEmpty() && before != null && before.rowKey().isEmpty()) {
                warn("it has a key now, but no event can give one to the sink's table");
            }
        } else if (!isUnique(next, after) && (before == null || isUnique(old, before))) {
            refuse(
                    "its key is no longer " + old.key() + ", and no event can change a key",
                    "keep the old key, under which rows that share it replace each other");
        }
    }

    /** Whether the server still keeps the announced key from occurring twice. */
    private static boolean isUnique(AnnouncedTable table, TableDefinition definition) {
        List<Integer> announced =
                table.keyColumns().stream()
                        .map(column -> definition.indexOf(column.source()))
                        .toList();
        return Stream.concat(Stream.of(definition.primaryKey()), definition.uniqueKeys().stream())
                .filter(key -> !key.isEmpty() && announced.containsAll(key))
                .anyMatch(
                        key ->
                                key.stream()
                                        .noneMatch(
                                                column ->
                                                        definition
                                                                .columns()
                                                                .get(column)
                                                                .nullable()));
    }

    /**
     * Stops or warns because the sink's rows are wrong, and sending the table's rows again would
     * not mend them.
     *
     * @param repairable whether emptying the sink's table and copying it again is possible
     */
    void refuseStaleRows(String reason, boolean repairable) {
        refuse(
                reason,
                repairable
                        ? "accept the difference, or 'repair' to empty the sink's table and copy it again"
                        : "accept the difference");
    }

    /**
     * @param effectOfWarn what going on means, as an infinitive
     */
    private void refuse(String reason, String effectOfWarn) {
        if (settings.onUnloggedChange() != PipelineSettings.OnUnloggedChange.WARN) {
            throw new BinlogException(
                    problem(reason)
                            + " Start again without state and with a new table in the sink, or set 'scan.unlogged-changes' = 'warn' to "
                            + effectOfWarn
                            + ".");
        }
        warn(reason);
    }

    void warnOfRowsAtRisk(StatementEffect onlineChange) {
        warn(
                "its new copy has "
                        + onlineChange.cause()
                        + ", and the binlog does not show rows that were left out of it");
    }

    private void warn(String reason) {
        LOG.warn("{} Reading goes on.", problem(reason));
    }

    private String problem(String reason) {
        return "The pipeline cannot follow " + id + " after " + cause + ": " + reason + ".";
    }
}
