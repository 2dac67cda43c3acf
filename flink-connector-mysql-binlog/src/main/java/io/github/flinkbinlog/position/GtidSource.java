package io.github.flinkbinlog.position;

import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.Serializable;
import java.util.UUID;
import java.util.regex.Pattern;

/** A server's UUID and a tag, within which MySQL numbers transactions. Sorts as the server does. */
record GtidSource(UUID uuid, String tag) implements Comparable<GtidSource>, Serializable {
    private static final Pattern TAG = Pattern.compile("[a-z_][a-z0-9_]{0,31}");

    GtidSource {
        checkTag(tag);
    }

    static GtidSource of(MySqlGtid gtid) {
        return new GtidSource(gtid.source(), gtid.tag());
    }

    static void checkTag(String tag) {
        if (!tag.isEmpty() && !TAG.matcher(tag).matches()) {
            throw new CorruptDataException(
                    "a GTID's tag must be up to 32 letters, digits and underscores, and must not"
                            + " start with a digit");
        }
    }

    boolean numbers(MySqlGtid gtid) {
        return uuid.equals(gtid.source()) && tag.equals(gtid.tag());
    }

    @Override
    public int compareTo(GtidSource other) {
        // UUID.compareTo is signed.
        int order =
                Long.compareUnsigned(
                        uuid.getMostSignificantBits(), other.uuid.getMostSignificantBits());
        if (order == 0) {
            order =
                    Long.compareUnsigned(
                            uuid.getLeastSignificantBits(), other.uuid.getLeastSignificantBits());
        }
        return order != 0 ? order : tag.compareTo(other.tag);
    }
}
