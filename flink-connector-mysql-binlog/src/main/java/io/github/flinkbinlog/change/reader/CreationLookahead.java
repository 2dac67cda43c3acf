package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * Reads ahead of the stream, to tell whether a table that is dropped or renamed away will be back.
 * Each part of the log is read at most once, however many tables are asked about.
 */
@Internal
public final class CreationLookahead {
    /** The pauses double from 100 ms, so a live log gets about three seconds to grow. */
    private static final int PAUSES = 5;

    private final Binlog log;

    /** For each name, where the last transaction that gave it to a table starts. */
    private final Map<TableId, FilePosition> creations = new HashMap<>();

    private @Nullable LogOffset scanned;

    /** The statements before this place have had their time to be followed by a CREATE. */
    private @Nullable FilePosition waitedFor;

    public CreationLookahead(Binlog log) {
        this.log = log;
    }

    /**
     * @param before the offset before the transaction that removes the table
     * @param foldsNames whether the server ignores the case of table names
     */
    public boolean findsCreation(TableId table, LogOffset before, boolean foldsNames)
            throws IOException {
        if (scanned == null || !scanned.hasReached(before)) {
            scanned = before;
            creations.clear();
        }
        FilePosition removal = before.position();
        if (scan(table, removal, foldsNames)) {
            return true;
        } else if (!log.hasCatalog() || (waitedFor != null && removal.compareTo(waitedFor) < 0)) {
            return false;
        }
        FilePosition end = Objects.requireNonNull(scanned).position();
        for (int i = 0; i < PAUSES; i++) {
            Interrupts.sleep(100L << i);
            if (scan(table, removal, foldsNames)) {
                return true;
            }
        }
        waitedFor = end;
        return false;
    }

    /** Reads on until the table is created or the log ends. */
    private boolean scan(TableId table, FilePosition removal, boolean foldsNames)
            throws IOException {
        if (isCreatedAfter(table, removal)) {
            return true;
        }
        try (LogCursor cursor = log.scan(Objects.requireNonNull(scanned), null)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Statement ddl = cursor.ddl(event);
                if (ddl != null) {
                    scanned = cursor.offset();
                    for (TableId created : createdBy(ddl.command())) {
                        creations.put(
                                foldsNames ? created.lowerCase() : created, scanned.position());
                    }
                    if (isCreatedAfter(table, removal)) {
                        return true;
                    }
                }
            }
            scanned = cursor.offset();
            return false;
        }
    }

    private boolean isCreatedAfter(TableId table, FilePosition removal) {
        FilePosition creation = creations.get(table);
        return creation != null && creation.compareTo(removal) > 0;
    }

    private static List<TableId> createdBy(ParsedStatement command) {
        if (command instanceof ParsedStatement.CreateTable create) {
            return List.of(create.table());
        }
        return command.renameTargets();
    }
}
