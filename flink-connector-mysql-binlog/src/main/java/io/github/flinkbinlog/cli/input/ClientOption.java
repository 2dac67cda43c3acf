package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.Internal;

/** A setting for logging in, which a flag, a server's URL or an option file may give. */
@Internal
public enum ClientOption {
    HOST,
    PORT,
    USER,
    PASSWORD,
    DATABASE,
    SSL_MODE,
    SSL_CA,
    SSL_CA_PASSWORD,
    SSL_CERT,
    SSL_KEY,
    SSL_KEY_PASSWORD
}
