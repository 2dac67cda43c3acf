package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Warns of managed services' default settings that let a job start, but stop it later. */
@Internal
public final class HostingWarnings {
    private HostingWarnings() {}

    public static List<String> of(Server server) throws IOException {
        Hosting hosting = Hosting.of(server.connection());
        if (!hosting.isManaged()) {
            return List.of();
        }
        List<String> warnings = new ArrayList<>();
        if (BinlogRetention.of(server, hosting).kind() == BinlogRetention.Kind.NONE) {
            warnings.add(
                    "The server at "
                            + server.address()
                            + " purges binlog files as soon as it can, so a long snapshot or a short outage can lose the job's offset. "
                            + hosting.howToKeepBinlogs());
        }
        String image = server.variable("binlog_row_image");
        if ("MINIMAL".equals(image) || "NOBLOB".equals(image)) {
            warnings.add(
                    "The server at "
                            + server.address()
                            + " has binlog_row_image = "
                            + image
                            + ", so the job stops at the first change that lacks a column that it needs. "
                            + hosting.howToSet("binlog_row_image", "FULL"));
        }
        return warnings;
    }
}
