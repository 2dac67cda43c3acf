package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.io.InputStream;

/** An input stream whose subclass only has to implement reading into an array. */
@Internal
public abstract class BlockInput extends InputStream {
    @Override
    public abstract int read(byte[] target, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readNBytes(one, 0, 1) == 1 ? one[0] & 0xff : -1;
    }
}
