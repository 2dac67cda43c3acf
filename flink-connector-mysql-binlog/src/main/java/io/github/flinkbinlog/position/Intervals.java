package io.github.flinkbinlog.position;

import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import javax.annotation.Nullable;

/**
 * An immutable set of transaction numbers, stored as ascending bounds: a start, an exclusive end,
 * and so on. The last bound is a separate field. So the usual change, one more transaction at the
 * end, can share the array and need not copy it.
 */
final class Intervals implements Serializable {
    static final Intervals NONE = new Intervals(new long[0]);
    private static final long serialVersionUID = 1L;

    private final long[] bounds;
    private final long lastBound;

    private Intervals(long[] bounds) {
        this(bounds, bounds.length == 0 ? 0 : bounds[bounds.length - 1]);
    }

    private Intervals(long[] bounds, long lastBound) {
        this.bounds = bounds;
        this.lastBound = lastBound;
    }

    static Intervals of(long start, long end) {
        if (start < 1 || end <= start) {
            throw new CorruptDataException(
                    start + "-" + (end - 1) + " is not a range of GTID numbers, which rise from 1");
        }
        return new Intervals(new long[] {start, end});
    }

    /** Merges by divide and conquer, so that n sets in any order take n log n steps. */
    static Intervals unionOf(List<Intervals> pieces) {
        if (pieces.size() < 2) {
            return pieces.isEmpty() ? NONE : pieces.get(0);
        }
        int half = pieces.size() / 2;
        return unionOf(pieces.subList(0, half)).union(unionOf(pieces.subList(half, pieces.size())));
    }

    int count() {
        return bounds.length / 2;
    }

    long start(int interval) {
        return bounds[2 * interval];
    }

    long end(int interval) {
        return bound(2 * interval + 1);
    }

    private long bound(int index) {
        return index == bounds.length - 1 ? lastBound : bounds[index];
    }

    boolean contains(long number) {
        if (number >= lastBound) {
            return false;
        }
        int found = Arrays.binarySearch(bounds, 0, bounds.length - 1, number);
        int boundsPassed = found >= 0 ? found + 1 : -found - 1;
        return boundsPassed % 2 == 1;
    }

    Intervals union(Intervals other) {
        if (other.count() == 1 && other.start(0) == lastBound) {
            return new Intervals(bounds, other.lastBound);
        }
        return sweep(other, true);
    }

    Intervals subtract(Intervals other) {
        return sweep(other, false);
    }

    private Intervals sweep(Intervals other, boolean join) {
        LongStream.Builder result = LongStream.builder();
        boolean inside = false;
        int mine = 0;
        int theirs = 0;
        while (mine < bounds.length || theirs < other.bounds.length) {
            boolean haveMine = mine < bounds.length;
            boolean haveTheirs = theirs < other.bounds.length;
            long at =
                    Math.min(
                            haveMine ? bound(mine) : Long.MAX_VALUE,
                            haveTheirs ? other.bound(theirs) : Long.MAX_VALUE);
            if (haveMine && bound(mine) == at) {
                mine++;
            }
            if (haveTheirs && other.bound(theirs) == at) {
                theirs++;
            }
            if (inside != (theirs % 2 == 1 ? join : mine % 2 == 1)) {
                inside = !inside;
                result.add(at);
            }
        }
        return new Intervals(result.build().toArray());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        int shared = Math.max(0, bounds.length - 1);
        return other instanceof Intervals that
                && lastBound == that.lastBound
                && bounds.length == that.bounds.length
                && Arrays.equals(bounds, 0, shared, that.bounds, 0, shared);
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(lastBound) + bounds.length;
    }
}
