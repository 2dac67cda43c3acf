package io.github.flinkbinlog.source.repair;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Flink's serializer of byte arrays, for arrays that are never changed. While a checkpoint is being
 * written, the heap backend copies each map that is used. With Flink's own serializer it would copy
 * every row too, which doubles the heap. Savepoints name Flink's serializer, not this one.
 */
final class ImmutableBytesSerializer extends TypeSerializerSingleton<byte[]> {
    static final ImmutableBytesSerializer INSTANCE = new ImmutableBytesSerializer();

    private static final long serialVersionUID = 1L;
    private static final TypeSerializer<byte[]> ARRAYS = BytePrimitiveArraySerializer.INSTANCE;

    private ImmutableBytesSerializer() {}

    @Override
    public boolean isImmutableType() {
        return true;
    }

    @Override
    public byte[] copy(byte[] row) {
        return row;
    }

    @Override
    public byte[] copy(byte[] row, byte[] reuse) {
        return row;
    }

    @Override
    public void copy(DataInputView source, DataOutputView target) throws IOException {
        ARRAYS.copy(source, target);
    }

    @Override
    public byte[] createInstance() {
        return ARRAYS.createInstance();
    }

    @Override
    public int getLength() {
        return ARRAYS.getLength();
    }

    @Override
    public void serialize(byte[] row, DataOutputView target) throws IOException {
        ARRAYS.serialize(row, target);
    }

    @Override
    public byte[] deserialize(DataInputView source) throws IOException {
        return ARRAYS.deserialize(source);
    }

    @Override
    public byte[] deserialize(byte[] reuse, DataInputView source) throws IOException {
        return ARRAYS.deserialize(source);
    }

    @Override
    public TypeSerializerSnapshot<byte[]> snapshotConfiguration() {
        return ARRAYS.snapshotConfiguration();
    }
}
