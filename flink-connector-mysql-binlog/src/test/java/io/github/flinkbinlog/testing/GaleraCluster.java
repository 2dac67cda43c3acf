package io.github.flinkbinlog.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * MariaDB nodes in one Galera cluster, with one server id and common GTIDs. {@code -Dgalera.home}
 * names the {@code usr} folder of Debian's packages; without it, the test is skipped.
 */
public final class GaleraCluster implements AutoCloseable {
    /** Gives a new node its first state by copying files, which needs no rsync daemon. */
    private static final String STATE_TRANSFER =
            """
            #!/bin/sh
            while [ $# -gt 0 ] && [ "$1" != --mysqld-args ]; do
              case $1 in --role) role=$2 ;; --address) joiner=$2 ;; --datadir) data=$2 ;; esac
              shift
            done
            await() { for _ in $(seq 1200); do [ -s "$1" ] && return; sleep 0.1; done; exit 1; }
            cd "$data" || exit 1
            if [ "$role" = joiner ]; then
              echo "ready $data"
              await transferred
              cat transferred
            else
              echo "flush tables"
              await tables_flushed
              cp -r ib* aria_log* */ "$joiner"
              read -r state domain < tables_flushed
              rm tables_flushed
              echo continue
              echo "$state $domain" > "$joiner/transferred"
              echo "done $state"
            fi
            """;

    private final Path home;
    private final List<TestServer> nodes = new ArrayList<>();
    private final List<String> addresses = new ArrayList<>();

    public GaleraCluster() throws IOException {
        String chosen = System.getProperty("galera.home");
        assumeTrue(chosen != null, "Skipped: Galera needs -Dgalera.home, which .ci/run sets up.");
        home = Path.of(chosen).toRealPath();
        Path script = Files.writeString(home.resolve("sbin/wsrep_sst_copy"), STATE_TRANSFER);
        script.toFile().setExecutable(true);
    }

    /** Starts a node, and waits until it has joined. The flags override the defaults. */
    public TestServer addNode(String... flags) throws IOException {
        String address = "127.0.0.1:" + Shell.freePort();
        List<String> all = new ArrayList<>();
        all.addAll(List.of("--wsrep-on", "--server-id=7", "--wsrep-sst-method=copy"));
        all.addAll(List.of("--wsrep-gtid-mode=ON", "--wsrep-gtid-domain-id=9"));
        all.add("--wsrep-provider=" + home.resolve("lib/galera/libgalera_smm.so"));
        all.add("--wsrep-node-address=" + address);
        all.add("--wsrep-cluster-address=gcomm://" + String.join(",", addresses));
        all.add(
                "--wsrep-provider-options=gcache.size=8M;gmcast.listen_addr=tcp://%s;ist.recv_addr=127.0.0.1:%d"
                        .formatted(address, Shell.freePort()));
        if (nodes.isEmpty()) {
            all.add("--wsrep-new-cluster");
        }
        all.addAll(List.of(flags));
        TestServer node = TestServer.startWithoutUser(Flavor.MARIADB, home, all);
        nodes.add(node);
        addresses.add(address);
        Await.until(
                node + " has joined",
                () -> node.query("SHOW STATUS LIKE 'wsrep_ready'").get(0).contains("ON"));
        if (nodes.size() == 1) {
            node.createUser();
        }
        return node;
    }

    @Override
    public void close() {
        nodes.forEach(TestServer::close);
    }
}
