package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;

/** Turns one character set's bytes into UTF-8. What has no mapping becomes {@code ?}. */
@Internal
public interface TextDecoder {

    void decode(byte[] bytes, int from, int to, ByteBuilder out);

    /** Whether these bytes are their own UTF-8 form, so that they need no copy. */
    boolean keeps(byte[] bytes, int from, int to);
}
