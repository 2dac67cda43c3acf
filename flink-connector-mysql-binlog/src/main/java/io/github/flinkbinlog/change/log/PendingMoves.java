package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Remembers for a minute which server has replaced another. Without this, a reader that reconnects
 * would prefer the server that it was reading, which is the one that it has to leave. It applies to
 * every reader in this JVM that has the same candidates.
 */
final class PendingMoves {
    private static final Duration LIFETIME = Duration.ofMinutes(1);
    private static final Map<Origin, Move> MOVES = new ConcurrentHashMap<>();

    private record Origin(List<HostAddress> candidates, String log) {}

    private record Move(String instance, long noticedNanos) {}

    private PendingMoves() {}

    static void add(ServerSettings settings, String log, Server successor) {
        MOVES.put(
                new Origin(settings.hosts(), log),
                new Move(successor.instance(), System.nanoTime()));
    }

    /** Recognises the server on which reading should go on after an offset. */
    static Predicate<Server> preferredFor(ServerSettings settings, LogOffset offset) {
        MOVES.values().removeIf(m -> System.nanoTime() - m.noticedNanos > LIFETIME.toNanos());
        Move move = MOVES.get(new Origin(settings.hosts(), offset.server()));
        return move == null
                ? LogIdentity.parse(offset.server())::names
                : server -> server.instance().equals(move.instance);
    }
}
