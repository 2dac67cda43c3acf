package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.position.MariaDbGtid;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * The transactions that a server has. On MariaDB a {@link GtidSet} is not enough for that: a
 * promoted replica goes on counting where it stood, so a higher number alone proves nothing.
 *
 * @param latest MySQL's executed set, or MariaDB's last GTID of each domain
 * @param byOrigin MariaDB's last GTID of each domain and originating server
 */
record GtidHistory(GtidSet latest, List<MariaDbGtid> byOrigin) {

    /** What a server has logged or applied. */
    static GtidHistory of(Server server) throws IOException {
        if (!server.isMariaDb()) {
            return of(server.executedGtids());
        }
        GtidSet logged = server.executedGtids();
        return new GtidHistory(logged, logged(server).byOrigin).plus(applied(server));
    }

    static GtidHistory of(GtidSet gtids) {
        return new GtidHistory(gtids, list(gtids));
    }

    /** What a MariaDB server has written to its own binlog. */
    static GtidHistory logged(Server mariaDb) throws IOException {
        return new GtidHistory(GtidSet.empty(), parse(mariaDb.variable("gtid_binlog_state")));
    }

    /** How far a MariaDB server has applied other servers' transactions as a replica. */
    static GtidSet applied(Server mariaDb) throws IOException {
        return setOf(parse(mariaDb.variable("gtid_slave_pos")), gtid -> true);
    }

    GtidHistory plus(GtidSet more) {
        List<MariaDbGtid> all = new ArrayList<>(byOrigin);
        all.addAll(list(more));
        return new GtidHistory(latest.union(more), all);
    }

    /** The part of a set that this history lacks. */
    GtidSet missing(GtidSet wanted) {
        return wanted.isMariaDb()
                ? setOf(list(wanted), gtid -> !contains(gtid))
                : wanted.subtract(latest);
    }

    /** The part of a set that was not first written on a server. */
    static GtidSet notWrittenOn(Server origin, GtidSet gtids) {
        if (origin.isMariaDb()) {
            return setOf(
                    list(gtids), gtid -> !Long.toString(gtid.serverId()).equals(origin.serverId()));
        }
        return gtids.subtract(GtidSet.parse(origin.identity() + ":1-" + (Long.MAX_VALUE - 1)));
    }

    private boolean contains(MariaDbGtid gtid) {
        return byOrigin.stream()
                .anyMatch(
                        last ->
                                last.domain() == gtid.domain()
                                        && last.serverId() == gtid.serverId()
                                        && Long.compareUnsigned(last.sequence(), gtid.sequence())
                                                >= 0);
    }

    private static GtidSet setOf(List<MariaDbGtid> gtids, Predicate<MariaDbGtid> wanted) {
        GtidSet.Builder set = GtidSet.empty().toBuilder();
        gtids.stream().filter(wanted).forEach(set::add);
        return set.build();
    }

    private static List<MariaDbGtid> list(GtidSet gtids) {
        return gtids.isMariaDb() ? parse(gtids.toString()) : List.of();
    }

    private static List<MariaDbGtid> parse(@Nullable String list) {
        return list == null
                ? List.of()
                : Arrays.stream(list.split(","))
                        .filter(text -> !text.isBlank())
                        .map(text -> (MariaDbGtid) Gtid.parse(text.strip()))
                        .toList();
    }
}
