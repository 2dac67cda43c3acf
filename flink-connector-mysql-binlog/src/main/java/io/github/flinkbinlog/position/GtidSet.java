package io.github.flinkbinlog.position;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.io.Serializable;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * An immutable set of transactions. MySQL's lists ranges of numbers for each UUID and tag.
 * MariaDB's has the last GTID of each domain, which implies all earlier ones. The empty set is of
 * either flavour, and joining the two flavours is an error.
 */
public final class GtidSet implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final GtidSet EMPTY = new GtidSet(new TreeMap<>(), new TreeMap<>());

    private final SortedMap<GtidSource, Intervals> sources;
    private final SortedMap<Long, MariaDbGtid> domains;

    /** Takes ownership of the maps. Every source must have at least one interval. */
    GtidSet(SortedMap<GtidSource, Intervals> sources, SortedMap<Long, MariaDbGtid> domains) {
        if (!sources.isEmpty() && !domains.isEmpty()) {
            throw new BinlogException(
                    "MySQL's GTIDs (uuid:number) and MariaDB's (domain-server-number) cannot be in"
                            + " one set. Use a set from the same kind of server as the log.");
        }
        this.sources = sources;
        this.domains = domains;
    }

    public static GtidSet empty() {
        return EMPTY;
    }

    /**
     * Reads the text of {@code gtid_executed} or of MariaDB's {@code gtid_binlog_pos}, also as
     * pasted from a client: in any case, with quotes, spaces and line breaks.
     *
     * @throws BinlogException if the text is not a GTID set
     */
    public static GtidSet parse(String text) {
        return new GtidText(text).set();
    }

    public boolean isEmpty() {
        return sources.isEmpty() && domains.isEmpty();
    }

    /** Whether this set contains MariaDB's GTIDs. An empty one does not. */
    public boolean isMariaDb() {
        return !domains.isEmpty();
    }

    public boolean contains(Gtid gtid) {
        if (gtid instanceof MySqlGtid mysql) {
            return intervals(GtidSource.of(mysql)).contains(mysql.number());
        }
        MariaDbGtid maria = (MariaDbGtid) gtid;
        MariaDbGtid last = domains.get(maria.domain());
        return last != null && later(last, maria) == last;
    }

    public boolean containsAll(GtidSet other) {
        return other.subtract(this).isEmpty();
    }

    public GtidSet union(GtidSet other) {
        SortedMap<GtidSource, Intervals> allSources = new TreeMap<>(sources);
        other.sources.forEach((source, more) -> allSources.merge(source, more, Intervals::union));
        SortedMap<Long, MariaDbGtid> allDomains = new TreeMap<>(domains);
        other.domains.forEach((domain, gtid) -> allDomains.merge(domain, gtid, GtidSet::later));
        return new GtidSet(allSources, allDomains);
    }

    /**
     * The transactions of this set that the other lacks. For MariaDB, those are the domains in
     * which this set is ahead.
     */
    public GtidSet subtract(GtidSet other) {
        SortedMap<GtidSource, Intervals> leftSources = new TreeMap<>(sources);
        leftSources.replaceAll((source, numbers) -> numbers.subtract(other.intervals(source)));
        leftSources.values().removeIf(numbers -> numbers.count() == 0);
        SortedMap<Long, MariaDbGtid> leftDomains = new TreeMap<>(domains);
        leftDomains.values().removeIf(other::contains);
        return new GtidSet(leftSources, leftDomains);
    }

    /** This set after one more transaction. MariaDB's GTID becomes the last of its domain. */
    public GtidSet with(Gtid gtid) {
        return toBuilder().add(gtid).build();
    }

    /**
     * @hidden
     */
    @Internal
    public Builder toBuilder() {
        return new Builder(this);
    }

    /**
     * MySQL's binary form, as in the previous-GTIDs event and the dump request.
     *
     * @hidden
     */
    @Internal
    public byte[] encode() {
        if (isMariaDb()) {
            throw new BinlogException(
                    "The GTID set " + this + " is MariaDB's, but the server is MySQL.");
        }
        ByteBuilder out = new ByteBuilder();
        GtidEncoding.write(sources, out);
        return out.toByteArray();
    }

    /**
     * @hidden
     */
    @Internal
    public static GtidSet decode(ByteCursor in) {
        return new GtidSet(GtidEncoding.read(in), EMPTY.domains);
    }

    /**
     * @hidden
     */
    @Internal
    public void writeTo(ByteBuilder out) {
        GtidEncoding.write(sources, out);
        out.lenenc(domains.size());
        for (MariaDbGtid gtid : domains.values()) {
            out.lenenc(gtid.domain()).lenenc(gtid.serverId()).lenenc(gtid.sequence());
        }
    }

    /**
     * @hidden
     */
    @Internal
    public static GtidSet readFrom(ByteCursor in) {
        Builder set = decode(in).toBuilder();
        for (int left = in.count(); left > 0; left--) {
            set.add(new MariaDbGtid(in.lenenc(), in.lenenc(), in.lenenc()));
        }
        return set.build();
    }

    private Intervals intervals(GtidSource source) {
        return sources.getOrDefault(source, Intervals.NONE);
    }

    static MariaDbGtid later(MariaDbGtid first, MariaDbGtid second) {
        return Long.compareUnsigned(first.sequence(), second.sequence()) >= 0 ? first : second;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof GtidSet that
                && sources.equals(that.sources)
                && domains.equals(that.domains);
    }

    @Override
    public int hashCode() {
        return sources.hashCode() + domains.hashCode();
    }

    /** The server's text, on one line. */
    @Override
    public String toString() {
        return isMariaDb()
                ? domains.values().stream().map(Gtid::toString).collect(Collectors.joining(","))
                : GtidText.print(sources);
    }

    /**
     * Adds GTIDs cheaply while a binlog is read. Consecutive transactions mostly have the same
     * source or domain, so the builder only counts the current run, and merges it into the set when
     * the run ends or {@link #build} is called.
     *
     * @hidden
     */
    @Internal
    public static final class Builder {
        private GtidSet set;
        private @Nullable GtidSource runSource;
        private long runStart;
        private long runEnd;
        private @Nullable MariaDbGtid runLast;

        private Builder(GtidSet set) {
            this.set = set;
        }

        public Builder add(Gtid gtid) {
            if (gtid instanceof MySqlGtid mysql) {
                if (runSource == null || mysql.number() != runEnd || !runSource.numbers(mysql)) {
                    build();
                    runSource = GtidSource.of(mysql);
                    runStart = mysql.number();
                }
                runEnd = mysql.number() + 1;
            } else {
                MariaDbGtid maria = (MariaDbGtid) gtid;
                if (runLast == null || runLast.domain() != maria.domain()) {
                    build();
                }
                runLast = maria;
            }
            return this;
        }

        public Builder addAll(GtidSet other) {
            set = build().union(other);
            return this;
        }

        public boolean contains(Gtid gtid) {
            if (gtid instanceof MySqlGtid mysql
                    && runSource != null
                    && mysql.number() >= runStart
                    && mysql.number() < runEnd
                    && runSource.numbers(mysql)) {
                return true;
            }
            if (gtid instanceof MariaDbGtid maria
                    && runLast != null
                    && runLast.domain() == maria.domain()) {
                return later(runLast, maria) == runLast;
            }
            return set.contains(gtid);
        }

        /** The cost grows with the number of sources, but not with the number of their ranges. */
        public GtidSet build() {
            if (runSource != null) {
                SortedMap<GtidSource, Intervals> sources = new TreeMap<>(set.sources);
                sources.merge(runSource, Intervals.of(runStart, runEnd), Intervals::union);
                set = new GtidSet(sources, set.domains);
                runSource = null;
            }
            if (runLast != null) {
                SortedMap<Long, MariaDbGtid> domains = new TreeMap<>(set.domains);
                domains.put(runLast.domain(), runLast);
                set = new GtidSet(set.sources, domains);
                runLast = null;
            }
            return set;
        }
    }
}
