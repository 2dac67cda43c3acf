package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.time.Duration;

/** All that a log-in needs, except the address. */
@Internal
public record Credentials(
        String username, PasswordSource password, TlsSettings tls, Duration connectTimeout)
        implements Serializable {}
