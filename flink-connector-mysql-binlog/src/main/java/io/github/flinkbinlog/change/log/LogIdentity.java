package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import javax.annotation.Nullable;

/**
 * The parsed form of {@link LogOffset#server()}, which says whose binlog an offset is in.
 *
 * @param server a {@link Server#identity()}. In offsets of format version 1, that of a MariaDB
 *     server is its server id alone.
 * @param applied the {@code gtid_slave_pos} of a MariaDB server that does not log what it applies,
 *     when reading began. Once that has moved on, the log no longer has all of the server's
 *     changes.
 */
@Internal
public record LogIdentity(String server, @Nullable GtidSet applied) {
    private static final String APPLIED = " applied=";

    static LogIdentity of(Server server) throws IOException {
        boolean mayHideChanges = server.isMariaDb() && !server.logsReplicatedChanges();
        return new LogIdentity(
                server.identity(), mayHideChanges ? GtidHistory.applied(server) : null);
    }

    public static LogIdentity parse(String text) {
        int at = text.indexOf(APPLIED);
        return at < 0
                ? new LogIdentity(text, null)
                : new LogIdentity(
                        text.substring(0, at),
                        GtidSet.parse(text.substring(at + APPLIED.length())));
    }

    /** Whether this names the server, as exactly as the offset's format allows. */
    public boolean names(Server other) {
        return server.equals(other.identity()) || server.equals(other.serverId());
    }

    /** Whether this names the server, or a MariaDB server with the same id on another host. */
    boolean sharesIdWith(Server other) {
        return names(other) || server.startsWith(other.serverId() + "@");
    }

    @Override
    public String toString() {
        return applied == null ? server : server + APPLIED + applied;
    }
}
