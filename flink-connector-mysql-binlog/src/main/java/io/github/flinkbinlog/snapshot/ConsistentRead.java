package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.Spool;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.transport.RoutingCheck;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.Closeable;
import java.io.IOException;
import javax.annotation.Nullable;

/**
 * One consistent read of a table, on a connection of its own. It holds the table's metadata lock,
 * behind which an ALTER and then every writer would queue, so it is kept for seconds only.
 */
final class ConsistentRead implements Closeable {
    private static final int SPOOL_MEMORY = 4 << 20;

    private final Server server;
    private final Connection connection;
    private final Spool spool = new Spool(SPOOL_MEMORY);
    private final SnapshotSession session;
    private @Nullable SelectedRows rows;
    private @Nullable Spool.Reader spooled;
    private boolean inTransaction;
    private boolean closed;

    ConsistentRead(ServerSettings settings, ServerBinlog log) throws IOException {
        server = Server.connect(settings, log.server().address(), log.server()::isSameInstance);
        connection = server.connection();
        try {
            if (!server.isSameInstance(log.server())) {
                throw new IOException("another server now answers at " + server.address());
            }
            session = new SnapshotSession(connection);
            connection.limitLockWaits();
        } catch (IOException | RuntimeException e) {
            server.close();
            throw e;
        }
    }

    Server server() {
        return server;
    }

    /**
     * Opens the read view, and takes the table's metadata lock, which keeps DDL out. Returns false
     * if the table does not exist.
     */
    boolean begin(TableId table) throws IOException {
        spooled = null;
        spool.close();
        connection.execute("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY");
        inTransaction = true;
        try {
            connection.query("SELECT * FROM " + table.quoted() + " LIMIT 0");
            RoutingCheck.requireOwnServerReads(server, table.quoted());
            return true;
        } catch (ServerException e) {
            if (e.isMissingTable()) {
                return false;
            }
            throw SelectGrants.isDenial(e) ? new SelectGrants(connection).denied(table) : e;
        }
    }

    /**
     * Runs the query and waits for its first row. Only then does the server report that the table
     * was rebuilt after the view was opened.
     */
    void select(RangeQuery query) throws IOException {
        rows = session.select(query);
    }

    /** The next row's packet, valid until the following call, or null after the last. */
    @Nullable
    ByteCursor next() throws IOException {
        if (spooled != null) {
            return spooled.next();
        }
        return rows == null ? null : rows.next();
    }

    /**
     * Reads the remaining rows into a spool as fast as the server sends them. This is for a read
     * that could not be resumed with another view.
     */
    void spoolRest() throws IOException {
        if (spooled == null) {
            for (ByteCursor packet = next(); packet != null; packet = next()) {
                spool.begin().bytes(packet.array(), packet.position(), packet.remaining());
                spool.end();
            }
            spooled = spool.reader();
        }
    }

    /**
     * Releases the view and the metadata lock. In the middle of a result, that requires closing the
     * connection.
     */
    void release() throws IOException {
        if (rows != null && !rows.hasEnded()) {
            close();
        } else if (inTransaction && !closed) {
            inTransaction = false;
            // Under some values of completion_type, a plain COMMIT would chain a new transaction or
            // disconnect.
            connection.execute("COMMIT AND NO CHAIN NO RELEASE");
        }
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() throws IOException {
        closed = true;
        try (spool) {
            server.close();
        }
    }
}
