package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;

/** The replica ids that the option {@code server-id} names, with both ends included. */
@Internal
public record ServerIdRange(long first, long last) implements Serializable {
    @Override
    public String toString() {
        return first == last ? Long.toString(first) : first + "-" + last;
    }
}
