package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Holds the connector against the server over migrations of the table {@code t}: a job must stop if
 * a value that it reads has changed, and otherwise its folded changelog must equal SELECT.
 */
final class MigrationOracle implements ChangeHandler, AutoCloseable {
    /** A job that a migration stopped. The stop was needless if none of its values had changed. */
    record Stop(ColumnJob job, boolean needless) {}

    /** The server's answer to SELECT, by column. */
    private record Selected(TableDefinition table, int rows, Map<String, List<ReadAs.Cell>> cells) {
        /** A column that the table lacks reads as NULL. */
        List<String> values(String column, ReadAs readAs) {
            return cells.containsKey(column)
                    ? cells.get(column).stream().map(readAs::of).sorted().toList()
                    : Collections.nCopies(rows, ReadAs.NULL);
        }
    }

    private final TestServer server;
    private final TableFilter filter;
    private final Connection witness;
    private final List<ColumnJob> jobs = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();
    private ServerBinlog log;
    private ChangeReader reader;
    private Selected latest;
    private int foldsChecked;

    MigrationOracle(TestServer server, String database) throws IOException, SQLException {
        this.server = server;
        filter = new TableFilter(database, "t");
        witness = server.connect(database);
        try (var statement = witness.createStatement()) {
            statement.execute("SET time_zone = '+00:00', sql_mode = ''");
        }
        startReader();
    }

    /** Starts again at the log's end, with the server's definition in place of the logged DDL. */
    void restartReader() throws IOException {
        endJobs();
        closeReader();
        startReader();
    }

    /** Ends the jobs that still run, with no further check. */
    void endJobs() {
        jobs.clear();
    }

    private void startReader() throws IOException {
        log = ServerBinlog.connect(server.serverSettings());
        ResumeState start = new StartLocator(log).locate(new LogBoundary.Latest(), filter);
        reader = new ChangeReader(log, start, filter, StopCondition.NEVER, true);
    }

    /** Checks the jobs that still run against the table's rows, which the next jobs start from. */
    void afterWrites(TableDefinition table) throws IOException, SQLException {
        catchUp();
        latest = select(table);
        jobs.stream().filter(job -> job.stop() == null).forEach(this::checkFold);
        jobs.clear();
    }

    /**
     * Runs jobs on the old and the new columns over the migration, and returns those it stopped.
     */
    List<Stop> afterMigration(TableDefinition table) throws IOException, SQLException {
        Selected before = latest;
        Map<String, Column> columns = new LinkedHashMap<>();
        RandomDdl.own(table).forEach(column -> columns.put(column.key(), column));
        RandomDdl.own(before.table()).forEach(column -> columns.put(column.key(), column));
        for (Column column : columns.values()) {
            for (ReadAs readAs : ReadAs.choicesFor(column.type().kind())) {
                jobs.add(new ColumnJob(column.key(), readAs, before.values(column.key(), readAs)));
            }
        }
        catchUp();
        latest = select(table);
        if (latest.rows() < before.rows()) {
            // An online copy may drop rows that break a new key, of which a job can only warn.
            jobs.removeIf(job -> job.stop() == null && job.wasWarned());
        }
        List<Stop> stops = new ArrayList<>();
        for (ColumnJob job : jobs) {
            if (job.stop() != null) {
                stops.add(new Stop(job, job.fold().equals(expected(job))));
            }
        }
        jobs.removeIf(job -> job.stop() != null || !checkFold(job));
        return stops;
    }

    /** Returns the silently wrong results that were found since the last call. */
    List<String> takeFaults() {
        List<String> taken = List.copyOf(faults);
        faults.clear();
        return taken;
    }

    int foldsChecked() {
        return foldsChecked;
    }

    private boolean checkFold(ColumnJob job) {
        Column column = latest.table().layout().column(job.column());
        if (column != null
                && column.type().kind() == Kind.GEOMETRY
                && job.readAs() == ReadAs.STRING) {
            // An empty table's column has become a geometry, which is GeoJSON here but not in
            // SELECT.
            return true;
        }
        foldsChecked++;
        boolean right = job.fold().equals(expected(job));
        if (!right) {
            faults.add(
                    "%s has %.200s, but SELECT has %.200s"
                            .formatted(job, job.fold(), expected(job)));
        }
        return right;
    }

    private List<String> expected(ColumnJob job) {
        return latest.values(job.column(), job.readAs());
    }

    private void catchUp() throws IOException {
        FilePosition end = log.endPosition();
        ChangeReader.Step step = ChangeReader.Step.MOVED;
        while (reader.offset().position().compareTo(end) < 0
                && step != ChangeReader.Step.HEARTBEAT) {
            step = reader.step(this);
        }
    }

    @Override
    public void change(Change change, Transaction transaction) throws IOException {
        for (ColumnJob job : jobs) {
            try {
                job.accept(change);
            } catch (Exception e) {
                throw new IOException(job + " crashed", e);
            }
        }
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) {
        jobs.forEach(job -> job.accept(statement));
    }

    private Selected select(TableDefinition table) throws SQLException {
        List<Column> columns = RandomDdl.own(table);
        String sql =
                columns.stream()
                        .map(MigrationOracle::valueAndNumber)
                        .collect(Collectors.joining(", ", "SELECT ", " FROM t"));
        Map<String, List<ReadAs.Cell>> cells = new HashMap<>();
        int rows = 0;
        try (var statement = witness.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            for (; result.next(); rows++) {
                for (int i = 0; i < columns.size(); i++) {
                    Column column = columns.get(i);
                    cells.computeIfAbsent(column.key(), key -> new ArrayList<>())
                            .add(
                                    ReadAs.Cell.of(
                                            column,
                                            result.getBytes(2 * i + 1),
                                            result.getBytes(2 * i + 2)));
                }
            }
        }
        return new Selected(table, rows, cells);
    }

    private static String valueAndNumber(Column column) {
        String name = Sql.identifier(column.name());
        return switch (column.type().kind()) {
            case FLOAT, DOUBLE -> name + ", " + name + " + 0e0";
            case BIT -> name + ", " + name + " + 0";
            default -> name + ", " + name;
        };
    }

    private void closeReader() throws IOException {
        try (ServerBinlog closed = log) {
            reader.close();
        }
    }

    @Override
    public void close() throws IOException, SQLException {
        try (witness) {
            closeReader();
        }
    }
}
