package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.StoredFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** Stores state as explicit bytes under a version, deflated, since offsets repeat one another. */
@Internal
public abstract class StateSerializer<T> implements SimpleVersionedSerializer<T> {
    protected abstract void write(T state, ByteBuilder out);

    /** Reads state of any version, which {@link ByteCursor#formatVersion()} tells. */
    protected abstract T read(ByteCursor in);

    @Override
    public final int getVersion() {
        return StoredFormat.CURRENT_VERSION;
    }

    @Override
    public final byte[] serialize(T state) throws IOException {
        ByteBuilder plain = new ByteBuilder();
        write(state, plain);
        ByteBuilder packed = new ByteBuilder();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (OutputStream out = new DeflaterOutputStream(packed, deflater)) {
            out.write(plain.array(), 0, plain.length());
        } finally {
            deflater.end();
        }
        return packed.toByteArray();
    }

    @Override
    public final T deserialize(int version, byte[] bytes) throws IOException {
        if (!StoredFormat.isReadable(version)) {
            throw new IOException(
                    "The state has format version "
                            + version
                            + ", from a newer mysql-binlog connector; this one reads versions up to "
                            + StoredFormat.CURRENT_VERSION
                            + ". Restore it with the connector that wrote it, or a later one.");
        }
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
            return read(ByteCursor.ofStoredState(in.readAllBytes(), version));
        }
    }
}
