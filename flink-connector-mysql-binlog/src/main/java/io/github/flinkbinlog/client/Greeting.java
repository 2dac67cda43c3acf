package io.github.flinkbinlog.client;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.IOException;

/**
 * The first packet, in which the server introduces itself.
 *
 * @param version free text, which a proxy fills with a version of its own choice
 */
record Greeting(String version, int capabilities, String plugin, byte[] nonce) {
    static final int LONG_PASSWORD = 0x1;
    static final int PROTOCOL_41 = 0x200;
    static final int SSL = 0x800;
    static final int TRANSACTIONS = 0x2000;
    static final int SECURE_CONNECTION = 0x8000;
    static final int PLUGIN_AUTH = 0x8_0000;
    static final int CONNECT_ATTRIBUTES = 0x10_0000;
    static final int LONG_AUTH_DATA = 0x20_0000;

    private static final int PROTOCOL_VERSION = 10;

    static Greeting read(PacketChannel packets) throws IOException {
        // Another protocol's first bytes would be misread as the length of a packet that never
        // arrives.
        if (packets.peekHeader().u32() > 0xffff) {
            throw new CorruptDataException("its first bytes are not a greeting");
        }
        packets.next();
        Replies.check(packets, ServerErrors.Stage.GREETING);
        ByteCursor in = packets.payload();
        if (in.u8() != PROTOCOL_VERSION) {
            throw new CorruptDataException("its greeting is of another protocol");
        }
        String version = in.nulTerminated();
        in.skip(4); // connection id
        ByteBuilder nonce = new ByteBuilder().bytes(in.bytes(8));
        in.skip(1);
        int capabilities = in.u16();
        in.skip(3); // collation and status
        capabilities |= in.u16() << 16;
        int nonceRest = Math.max(13, in.u8() - 8);
        in.skip(10);
        nonce.bytes(in.slice(nonceRest).bytes(12));
        String plugin = in.utf8(in.remaining()).replace("\0", "");
        return new Greeting(version, capabilities, plugin, nonce.toByteArray());
    }

    boolean offers(int capability) {
        return (capabilities & capability) != 0;
    }
}
