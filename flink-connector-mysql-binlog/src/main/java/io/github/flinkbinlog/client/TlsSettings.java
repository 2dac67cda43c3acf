package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import javax.annotation.Nullable;

/**
 * How a connection is secured. Files are local paths, and their format is told from their content.
 *
 * @param caFile trusted certificates, as PEM or a key store; null for the JVM's own
 * @param caPassword opens {@code caFile} if it is a key store
 * @param certificateFile the client's certificate, as PEM or a key store
 * @param keyFile the client's PEM key, unless {@code certificateFile} holds it
 * @param keyPassword opens the client's key store or encrypted key
 */
@Internal
public record TlsSettings(
        SslMode mode,
        @Nullable String caFile,
        @Nullable Password caPassword,
        @Nullable String certificateFile,
        @Nullable String keyFile,
        @Nullable Password keyPassword)
        implements Serializable {

    /** Settings with no files. */
    public static TlsSettings of(SslMode mode) {
        return new TlsSettings(mode, null, null, null, null, null);
    }

    /**
     * A CA file turns verification on in any mode, since whoever sets one expects it to be used.
     */
    boolean verifiesCertificate() {
        return caFile != null || mode == SslMode.VERIFY_CA || mode == SslMode.VERIFY_IDENTITY;
    }
}
