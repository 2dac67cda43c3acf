package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import javax.annotation.Nullable;

/**
 * How to reach one server, or the candidates that may take its place.
 *
 * @param serverId the replica ids that a following dump may give; null to pick one
 * @param maxRetries how often a lost connection is retried; null to go by time
 */
@Internal
public record ServerSettings(
        List<HostAddress> hosts,
        Credentials credentials,
        @Nullable ServerIdRange serverId,
        Duration heartbeatInterval,
        @Nullable Integer maxRetries,
        boolean verifyChecksums)
        implements Serializable {

    public ServerSettings {
        hosts = List.copyOf(hosts);
    }

    public ServerSettings withHost(HostAddress only) {
        return new ServerSettings(
                List.of(only),
                credentials,
                serverId,
                heartbeatInterval,
                maxRetries,
                verifyChecksums);
    }

    public ServerSettings withConnectTimeout(Duration timeout) {
        var hurried =
                new Credentials(
                        credentials.username(), credentials.password(), credentials.tls(), timeout);
        return new ServerSettings(
                hosts, hurried, serverId, heartbeatInterval, maxRetries, verifyChecksums);
    }

    /**
     * These settings without those that only a following dump uses. Two sources may share query
     * connections, and what they learn through them, only if this is equal for both.
     */
    public ServerSettings forQueries() {
        return new ServerSettings(hosts, credentials, null, Duration.ZERO, null, verifyChecksums);
    }
}
