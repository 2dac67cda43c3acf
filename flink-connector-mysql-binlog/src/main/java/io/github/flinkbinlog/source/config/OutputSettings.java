package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import java.time.ZoneId;

/**
 * How changes become rows.
 *
 * @param zone where a TIMESTAMP column's wall clock is read
 */
@Internal
public record OutputSettings(Changelog changelog, ZoneId zone, BinaryText binaryText)
        implements Serializable {

    /** Which kinds of row the source emits. */
    public enum Changelog {
        ALL,
        UPSERT,
        APPEND_ONLY
    }

    /** How a binary column fills a STRING field; with {@code BYTES} it cannot. */
    public enum BinaryText {
        BYTES,
        BASE64,
        HEX
    }
}
