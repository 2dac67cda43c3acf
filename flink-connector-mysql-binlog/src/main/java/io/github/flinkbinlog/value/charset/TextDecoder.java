package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;

/** Turns one character set's bytes into UTF-8. What has no mapping becomes {@code ?}. */
@Internal
public interface TextDecoder {

    void decode(byte[] bytes, int from, int to, ByteBuilder out);

    /** Whether these bytes are already UTF-8, so that they need no conversion. */
    boolean keeps(byte[] bytes, int from, int to);
}
