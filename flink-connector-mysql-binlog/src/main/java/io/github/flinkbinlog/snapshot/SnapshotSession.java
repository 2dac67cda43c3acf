package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.TextRow;
import java.io.IOException;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Runs a snapshot's queries on one connection, and keeps the server's settings from changing or
 * failing them.
 *
 * <p>Stored values are read in UTC and under a lenient {@code sql_mode}. A virtual column is
 * different: each SELECT computes it anew, while the binlog has what the writer's session computed.
 * So a query that reads a generated column runs in the server's default time zone and {@code
 * sql_mode}. The other settings that an expression can depend on, such as {@code lc_time_names},
 * are never changed.
 */
final class SnapshotSession {
    private static final Log LOG = Log.of(SnapshotSession.class);

    private static final int OUT_OF_SORT_MEMORY = 1038;

    private static final int TOO_MANY_PREPARED_STATEMENTS = 1461;

    private static final long MAX_SORT_BUFFER_BYTES = 2L << 30;
    private static final int SORT_BUFFER_GROWTH = 4;

    private static final String LENIENT_DATES = "ALLOW_INVALID_DATES";
    private static final String PADDED_CHAR = "PAD_CHAR_TO_FULL_LENGTH";
    private static final Set<String> DATE_MODES =
            Set.of(LENIENT_DATES, "NO_ZERO_DATE", "NO_ZERO_IN_DATE");
    private static final Set<String> ARITHMETIC_MODES =
            Set.of("NO_UNSIGNED_SUBTRACTION", "TIME_TRUNCATE_FRACTIONAL", "TIME_ROUND_FRACTIONAL");

    private static final String FOR_STORED_VALUES = assignments("+00:00", LENIENT_DATES);

    private final Connection connection;
    private final String defaultTimeZone;
    private final String defaultSqlMode;
    private String currentAssignments = "";
    private boolean preparesStatements = true;
    private boolean forcesPrimaryKey;

    /** The connection must still have the time zone that it got at log-in. */
    SnapshotSession(Connection connection) throws IOException {
        this.connection = connection;
        TextRow defaults = connection.query("SELECT @@session.time_zone, @@global.sql_mode").get(0);
        defaultTimeZone = defaults.text(0);
        defaultSqlMode = defaults.text(1);
        // max_sort_length covers the whole of the longest key.
        String settings =
                "SET character_set_results = binary, max_sort_length = 4096, sql_buffer_result = 0";
        if (connection.version().isMariaDb() && connection.version().atLeast(10, 3, 4)) {
            settings +=
                    ", system_versioning_asof = DEFAULT, idle_transaction_timeout = 0,"
                            + " idle_readonly_transaction_timeout = 0";
        }
        connection.execute(settings);
        connection.execute("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ");
    }

    /** Runs the query and waits for its first row, by which time any sorting is over. */
    SelectedRows select(RangeQuery query) throws IOException {
        apply(
                query.selection().readsGeneratedColumn()
                        ? assignments(defaultTimeZone, writersSqlMode(query))
                        : FOR_STORED_VALUES);
        while (true) {
            try {
                return run(query);
            } catch (ServerException e) {
                if (e.code() == TOO_MANY_PREPARED_STATEMENTS && preparesStatements) {
                    LOG.info(
                            "The server has reached max_prepared_stmt_count, so the snapshot reads rows as text, which is slower.");
                    preparesStatements = false;
                } else if (e.code() == OUT_OF_SORT_MEMORY) {
                    avoidOrEnlargeSort(query, e);
                } else {
                    throw e;
                }
            }
        }
    }

    private SelectedRows run(RangeQuery query) throws IOException {
        String sql = query.sql(!preparesStatements, forcesPrimaryKey);
        return preparesStatements
                ? new SelectedRows(connection.select(sql), null)
                : new SelectedRows(connection.selectAsText(sql), query.selection().newTextRows());
    }

    /**
     * A filter can lead the server to another index, whose rows it then has to sort, and the
     * primary key avoids that. A key with a descending part or a prefix always needs a sort.
     */
    private void avoidOrEnlargeSort(RangeQuery query, ServerException error) throws IOException {
        if (!forcesPrimaryKey) {
            forcesPrimaryKey = true;
            return;
        }
        long size = sortBufferSize();
        connection.execute(
                "SET sort_buffer_size = "
                        + Math.min(size * SORT_BUFFER_GROWTH, MAX_SORT_BUFFER_BYTES));
        long enlarged = sortBufferSize();
        if (enlarged <= size) {
            throw new BinlogException(
                    ("The server cannot sort the rows of %s by their key with a sort_buffer_size of"
                                    + " %s bytes, the most that this session can use. Leave the largest"
                                    + " columns out of the query, raise maximum-sort-buffer-size if the"
                                    + " server sets it, or use a primary key of whole, ascending columns.")
                            .formatted(query.selection().table().id(), size),
                    error);
        }
        LOG.info(
                "Raised the session's sort_buffer_size to {} bytes to sort the rows of {}.",
                enlarged,
                query.selection().table().id());
    }

    private long sortBufferSize() throws IOException {
        return connection.query("SELECT @@session.sort_buffer_size").get(0).longValue(0);
    }

    /**
     * The modes of the server's default {@code sql_mode} that affect what an expression computes.
     * Modes under which the query's bounds would be misread are left out.
     */
    private String writersSqlMode(RangeQuery query) {
        boolean needsLenientDates = query.hasInvalidDateBound();
        String modes =
                Arrays.stream(defaultSqlMode.split(","))
                        .filter(
                                mode ->
                                        ARITHMETIC_MODES.contains(mode)
                                                || (DATE_MODES.contains(mode) && !needsLenientDates)
                                                || (mode.equals(PADDED_CHAR)
                                                        && !query.selection().hasCharKey()))
                        .collect(Collectors.joining(","));
        if (!needsLenientDates) {
            return modes;
        }
        return modes.isEmpty() ? LENIENT_DATES : modes + "," + LENIENT_DATES;
    }

    private void apply(String assignments) throws IOException {
        if (!assignments.equals(currentAssignments)) {
            connection.execute("SET " + assignments);
            currentAssignments = assignments;
        }
    }

    private static String assignments(String timeZone, String sqlMode) {
        return "time_zone = " + Sql.text(timeZone) + ", sql_mode = " + Sql.text(sqlMode);
    }
}
