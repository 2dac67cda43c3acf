package io.github.flinkbinlog.client;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import javax.annotation.Nullable;
import javax.crypto.Cipher;

/** The authentication plugins, each under the name by which the server asks for it. */
enum AuthPlugin {
    MYSQL_NATIVE_PASSWORD,
    CACHING_SHA2_PASSWORD,
    SHA256_PASSWORD,
    MYSQL_CLEAR_PASSWORD,
    CLIENT_ED25519;

    private static final int NONCE_LENGTH = 20;
    private static final int CACHE_HIT = 3;
    private static final int CACHE_MISS = 4;

    /** The inputs from which a plugin computes its answer. */
    record Challenge(byte[] password, byte[] nonce, boolean overTls) {
        byte[] cleartext() {
            return Arrays.copyOf(password, password.length + 1);
        }

        /** The nonce without the zero byte that a plugin switch puts after it. */
        byte[] scramble() {
            return Arrays.copyOf(nonce, NONCE_LENGTH);
        }
    }

    static Optional<AuthPlugin> named(String name) {
        return Arrays.stream(values()).filter(plugin -> plugin.toString().equals(name)).findFirst();
    }

    byte[] firstAnswer(Challenge challenge) throws GeneralSecurityException {
        byte[] password = challenge.password();
        return switch (this) {
            case MYSQL_NATIVE_PASSWORD -> {
                byte[] hash = digest("SHA-1", password);
                byte[] mask = digest("SHA-1", challenge.scramble(), digest("SHA-1", hash));
                yield password.length == 0 ? password : xor(hash, mask);
            }
            case CACHING_SHA2_PASSWORD -> {
                byte[] hash = digest("SHA-256", password);
                byte[] mask = digest("SHA-256", digest("SHA-256", hash), challenge.scramble());
                yield password.length == 0 ? password : xor(hash, mask);
            }
            case SHA256_PASSWORD ->
                    challenge.overTls() || password.length == 0
                            ? challenge.cleartext()
                            : new byte[] {1}; // asks for the public key
            case MYSQL_CLEAR_PASSWORD -> {
                if (!challenge.overTls()) {
                    throw new BinlogException(
                            "The server asks for the password in clear text"
                                    + " (mysql_clear_password), which is sent only over TLS. Turn"
                                    + " TLS on in the server, and set ssl.mode to verify-identity.");
                }
                yield challenge.cleartext();
            }
            case CLIENT_ED25519 -> Ed25519.sign(password, challenge.nonce());
        };
    }

    /** Answers a further message from the server's plugin, or returns null if none is due. */
    @Nullable
    byte[] nextAnswer(Challenge challenge, ByteCursor message) throws GeneralSecurityException {
        if (this == CACHING_SHA2_PASSWORD && message.peek() == CACHE_HIT) {
            return null;
        } else if (this == CACHING_SHA2_PASSWORD && message.peek() == CACHE_MISS) {
            return challenge.overTls() ? challenge.cleartext() : new byte[] {2}; // asks for the key
        } else if (this == CACHING_SHA2_PASSWORD || this == SHA256_PASSWORD) {
            return encrypt(challenge, message.bytes(message.remaining()));
        }
        throw new CorruptDataException(this + " has no second step");
    }

    private static byte[] encrypt(Challenge challenge, byte[] pemKey)
            throws GeneralSecurityException {
        byte[] key =
                Pem.first(pemKey, "PUBLIC KEY")
                        .orElseThrow(() -> new GeneralSecurityException("no RSA key was sent"))
                        .der();
        Cipher rsa = Cipher.getInstance("RSA/ECB/OAEPWithSHA-1AndMGF1Padding");
        rsa.init(
                Cipher.ENCRYPT_MODE,
                KeyFactory.getInstance("RSA").generatePublic(new X509EncodedKeySpec(key)));
        return rsa.doFinal(xor(challenge.cleartext(), challenge.scramble()));
    }

    static byte[] digest(String algorithm, byte[]... parts) throws GeneralSecurityException {
        MessageDigest digest = MessageDigest.getInstance(algorithm);
        for (byte[] part : parts) {
            digest.update(part);
        }
        return digest.digest();
    }

    private static byte[] xor(byte[] data, byte[] repeatedMask) {
        byte[] result = new byte[data.length];
        for (int i = 0; i < data.length; i++) {
            result[i] = (byte) (data[i] ^ repeatedMask[i % repeatedMask.length]);
        }
        return result;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
