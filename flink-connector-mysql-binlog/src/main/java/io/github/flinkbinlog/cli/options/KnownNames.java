package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableNames;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import java.io.IOException;
import java.util.function.Predicate;

/** Finds the names that the patterns for tables are held against. */
@Internal
public interface KnownNames {
    /** Where the names are seen, such as "on the server". */
    String where();

    /**
     * @param serverSuffices whether the server's present tables are all that is needed
     * @param enough whether a search of the log may stop
     */
    TableNames find(Predicate<TableNames> serverSuffices, Predicate<TableNames> enough)
            throws IOException;

    /** A server's present tables and views. */
    static KnownNames of(ServerCatalog catalog) {
        return new KnownNames() {
            @Override
            public String where() {
                return "that the user sees";
            }

            @Override
            public TableNames find(
                    Predicate<TableNames> serverSuffices, Predicate<TableNames> enough)
                    throws IOException {
                return catalog.names();
            }
        };
    }
}
