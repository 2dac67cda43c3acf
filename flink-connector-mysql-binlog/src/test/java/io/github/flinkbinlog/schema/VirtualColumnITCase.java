package io.github.flinkbinlog.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

class VirtualColumnITCase {
    @EveryFlavor
    void onlyColumnsWhoseLoggedValuesCanBeWrongGetAWarning(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, at TIMESTAMP NULL, s VARCHAR(9),"
                        + " day DATE AS (DATE(at)) VIRTUAL,"
                        + " local DATETIME AS (FROM_UNIXTIME(id)) VIRTUAL,"
                        + " stored_text TEXT AS (CONCAT(s, '!')) STORED,"
                        + " short_text VARCHAR(10) AS (CONCAT(s, '!')) VIRTUAL,"
                        + " long_text TEXT AS (CONCAT(s, '!')) VIRTUAL)");
        List<String> warned = new ArrayList<>();
        try (Connection connection = Connection.open(server.address(), server.credentials())) {
            ServerCatalog catalog = new ServerCatalog(connection);
            for (VirtualColumn virtual :
                    catalog.virtualColumns(
                            catalog.load(new TableFilter(database, "t")).captured())) {
                for (String warning : virtual.warnings(connection.version())) {
                    warned.add(
                            virtual.column().name()
                                    + (warning.contains("REPLACE") ? ": REPLACE" : ": session"));
                }
            }
        }
        List<String> expected = new ArrayList<>(List.of("day: session", "local: session"));
        if (flavor == Flavor.MYSQL_57) {
            expected.add("long_text: REPLACE");
        }
        assertThat(warned).containsExactlyInAnyOrderElementsOf(expected);
    }
}
