package io.github.flinkbinlog.event;

import io.github.flinkbinlog.value.charset.CharacterSet;
import io.github.flinkbinlog.value.charset.Collation;

/** Picks the character set for text that an event logs with a collation id. */
final class LoggedText {
    private LoggedText() {}

    /** Falls back to UTF-8, so that an unknown collation fails only the rows that need it. */
    static CharacterSet charset(int collationId) {
        return Collation.isKnown(collationId)
                ? Collation.byId(collationId).charset()
                : CharacterSet.byName("utf8mb4");
    }
}
