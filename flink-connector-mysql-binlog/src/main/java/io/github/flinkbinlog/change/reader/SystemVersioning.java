package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;

/**
 * Hides the history of MariaDB's system-versioned tables. It is logged like any other rows, and a
 * DELETE as an update that ends the row's life, but SELECT shows only rows whose life has no end.
 */
final class SystemVersioning implements CellVisitor {
    private boolean endless;

    private SystemVersioning() {}

    static @Nullable Change current(Change change) {
        return change.keeping(
                isCurrent(change, change.before()), isCurrent(change, change.after()));
    }

    private static boolean isCurrent(Change change, @Nullable Row row) {
        if (row == null) {
            return false;
        }
        int rowEnd = change.table().rowEnd();
        if (!row.isPresent(rowEnd)) {
            throw ServerSettingException.needsFullRowImage(
                    "A row of the system-versioned table "
                            + change.table().id()
                            + " does not tell whether it is history. Set binlog_row_image=FULL.");
        }
        SystemVersioning end = new SystemVersioning();
        row.read(rowEnd, end);
        return end.endless;
    }

    @Override
    public void nullValue() {
        endless = true;
    }

    @Override
    public void integer(long transactionId) {
        endless = transactionId == -1;
    }

    /** The greatest TIMESTAMP is in 2038, or from MariaDB 11.5 on in 2106. */
    @Override
    public void timestamp(long epochSecond, int micros) {
        endless = micros == 999_999 && (epochSecond == 0x7fffffffL || epochSecond == 0xffffffffL);
    }
}
