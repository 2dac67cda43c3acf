package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.time.Duration;

/** Everything but the address that it takes to log in. */
@Internal
public record Credentials(
        String username, PasswordSource password, TlsSettings tls, Duration connectTimeout)
        implements Serializable {}
