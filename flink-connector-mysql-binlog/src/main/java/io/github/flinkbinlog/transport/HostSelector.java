package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.RetryableException;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.client.HostAddress;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Tries the hosts of a failover list in turn. */
@Internal
public final class HostSelector {
    /**
     * Accepts a connected server, or throws. An IOException means that the server may be acceptable
     * later, and any other exception that it never will be.
     */
    public interface Trial<T> {
        T admit(Server server) throws IOException;
    }

    private HostSelector() {}

    /** The first host that accepts the log-in. */
    public static Server first(ServerSettings settings) throws IOException {
        return first(settings, server -> true, server -> server);
    }

    /**
     * Returns the result for the first host that passes the trial, trying the preferred server
     * first. If none passes, this throws an IOException, which is worth a retry, unless every host
     * was refused permanently.
     */
    public static <T> T first(ServerSettings settings, Predicate<Server> preferred, Trial<T> trial)
            throws IOException {
        Map<HostAddress, Exception> failures = new LinkedHashMap<>();
        Deque<Server> others = new ArrayDeque<>();
        boolean preferredFound = false;
        try {
            for (HostAddress host : settings.hosts()) {
                try {
                    Server server = Server.connect(settings, host);
                    if (preferred.test(server)) {
                        preferredFound = true;
                        return admit(server, trial);
                    }
                    others.add(server);
                } catch (IOException | BinlogException e) {
                    failures.put(host, e);
                }
            }
            if (!preferredFound) {
                dialAgain(settings, preferred, others);
            }
            while (!others.isEmpty()) {
                Server server = others.remove();
                try {
                    return admit(server, trial);
                } catch (IOException | BinlogException e) {
                    // If two servers share an address, keep the temporary failure, so that retries
                    // continue.
                    failures.merge(server.address(), e, (a, b) -> b instanceof IOException ? b : a);
                }
            }
        } finally {
            for (Server server : others) {
                server.close();
            }
        }
        Exception first = failures.values().iterator().next();
        Message message = failures.size() == 1 ? Message.from(first) : listOf(failures);
        if (failures.values().stream().anyMatch(IOException.class::isInstance)) {
            throw withOtherFailures(new RetryableException(message, first), failures);
        }
        throw failures.size() == 1
                ? (BinlogException) first
                : withOtherFailures(new BinlogException(message, first), failures);
    }

    private static Message listOf(Map<HostAddress, Exception> failures) {
        Message list = Message.of("No candidate in ", Term.HOSTS, " can serve.");
        for (Map.Entry<HostAddress, Exception> failure : failures.entrySet()) {
            list = Message.of(list, "\n", failure.getKey(), ": ", Message.from(failure.getValue()));
        }
        return list;
    }

    private static <E extends Exception> E withOtherFailures(
            E error, Map<HostAddress, Exception> failures) {
        failures.values().stream().skip(1).forEach(error::addSuppressed);
        return error;
    }

    /**
     * Reconnects to look for the preferred server behind an address that balances between servers,
     * and puts it first if it is found.
     */
    private static void dialAgain(
            ServerSettings settings, Predicate<Server> preferred, Deque<Server> servers) {
        for (HostAddress host : servers.stream().map(Server::address).toList()) {
            try {
                Server server = Server.connect(settings, host, preferred);
                if (preferred.test(server)) {
                    servers.addFirst(server);
                    return;
                }
                server.close();
            } catch (IOException | BinlogException e) {
                // The connection that is already open to this address is tried all the same.
            }
        }
    }

    private static <T> T admit(Server server, Trial<T> trial) throws IOException {
        try {
            return trial.admit(server);
        } catch (IOException | RuntimeException e) {
            server.close();
            throw e;
        }
    }
}
