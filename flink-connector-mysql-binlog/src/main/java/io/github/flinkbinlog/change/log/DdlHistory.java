package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The DDL of a log, from one file to the end, with the place of each statement. */
@Internal
public final class DdlHistory {
    private final List<Statement> statements = new ArrayList<>();
    private final List<FilePosition> starts = new ArrayList<>();
    private final List<FilePosition> ends = new ArrayList<>();

    private DdlHistory() {}

    /** Reads as far as the log can be read. Damage is left for the read of its rows to report. */
    public static DdlHistory read(Binlog log, String firstFile) throws IOException {
        DdlHistory history = new DdlHistory();
        try (LogCursor cursor = log.scan(firstFile, null)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Statement ddl = cursor.ddl(event);
                Transaction transaction = cursor.transaction();
                if (ddl != null && transaction != null) {
                    history.statements.add(ddl);
                    history.starts.add(transaction.start());
                    history.ends.add(new FilePosition(event.file(), event.nextPosition()));
                }
            }
            return history;
        } catch (BinlogException damage) {
            return history;
        }
    }

    public List<Statement> statements() {
        return statements;
    }

    /** Where the transaction of a statement starts. */
    public FilePosition start(int statement) {
        return starts.get(statement);
    }

    public FilePosition end(int statement) {
        return ends.get(statement);
    }

    /** How many statements end at or before a position. */
    public int countUpTo(FilePosition position) {
        int found = Collections.binarySearch(ends, position);
        return found >= 0 ? found + 1 : -found - 1;
    }
}
