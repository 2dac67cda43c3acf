package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.ServerVersion;
import java.io.IOException;

/**
 * Refuses the binlog that MariaDB 12.3 and later can store in InnoDB. Its dump has no file names,
 * positions or rotations, on which offsets and the snapshot depend.
 */
@Internal
public final class InnoDbBinlog {
    private static final String VARIABLE = "binlog_storage_engine";

    private InnoDbBinlog() {}

    /** The server variable that turns it on. */
    public static String variable() {
        return VARIABLE;
    }

    public static boolean isUsedBy(Server server) throws IOException {
        ServerVersion version = server.connection().version();
        return version.isMariaDb()
                && version.atLeast(12, 3, 0)
                && "innodb".equalsIgnoreCase(server.variable(VARIABLE));
    }

    static void refuseIfUsedBy(Server server) throws IOException {
        if (isUsedBy(server)) {
            throw refusal(server);
        }
    }

    /** Costs no query, for callers that ask for the log's end often. */
    static void refuseByFileName(Server server, String currentFile) {
        if (currentFile.endsWith(".ibb")) {
            throw refusal(server);
        }
    }

    private static BinlogException refusal(Server server) {
        return new BinlogException(
                "The server at "
                        + server.address()
                        + " stores its binlog in InnoDB ("
                        + VARIABLE
                        + "=innodb), which the connector cannot read. Restart it without that option,"
                        + " or read from a replica that writes a classic binlog with log_slave_updates=ON.");
    }
}
