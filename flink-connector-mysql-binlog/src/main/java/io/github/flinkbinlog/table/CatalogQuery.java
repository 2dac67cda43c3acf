package io.github.flinkbinlog.table;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;

/** A question for a server's catalog, asked on a connection of its own while a query is planned. */
@FunctionalInterface
interface CatalogQuery<T> {
    T ask(ServerCatalog catalog) throws IOException;

    /** Asks the first failover candidate that answers. */
    static <T> T on(ServerSettings server, CatalogQuery<T> query) throws IOException {
        IOException failure = new IOException("None of " + server.hosts() + " answers.");
        for (HostAddress host : server.hosts()) {
            try (Connection connection = Connection.open(host, server.credentials())) {
                return query.ask(new ServerCatalog(connection));
            } catch (IOException e) {
                if (server.hosts().size() == 1) {
                    throw e;
                }
                failure.addSuppressed(e);
            }
        }
        throw failure;
    }
}
