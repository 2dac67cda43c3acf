package io.github.flinkbinlog.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinkbinlog.client.HostAddress;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/** A server that runs from unpacked binaries, in a temporary folder. */
final class NativeProcess implements ServerProcess {
    private final HostAddress address;
    private final Path folder;
    private final ProcessBuilder command;
    private volatile @Nullable Process process;

    NativeProcess(Flavor flavor, @Nullable Path home, HostAddress address, List<String> flags)
            throws IOException {
        Installation installation = Installation.of(flavor, home);
        this.address = address;
        this.folder = Files.createTempDirectory(flavor.id() + "-");
        installation.copyTemplateTo(folder.resolve("data"));
        List<String> all = new ArrayList<>();
        all.addAll(List.of("--bind-address=" + address.host(), "--port=" + address.port()));
        // A starting server deletes the temporary tables that it finds, also other servers'.
        all.addAll(List.of("--socket=server.sock", "--tmpdir=" + folder));
        all.addAll(flags);
        this.command =
                installation
                        .server(folder.resolve("data"), all)
                        .redirectErrorStream(true)
                        .redirectOutput(Redirect.appendTo(folder.resolve("server.log").toFile()));
    }

    @Override
    public void start() throws IOException {
        process = Shell.startChild(command);
    }

    @Override
    public void stop() {
        Process running = process;
        if (running != null) {
            running.destroy();
            running.onExit().join();
        }
    }

    @Override
    public void kill() {
        Process running = process;
        if (running != null) {
            running.destroyForcibly().onExit().join();
        }
    }

    @Override
    public boolean isAlive() {
        Process running = process;
        return running != null && running.isAlive();
    }

    @Override
    public String log() throws IOException {
        return new String(Files.readAllBytes(folder.resolve("server.log")), UTF_8);
    }

    @Override
    public HostAddress addressForReplicas() {
        return address;
    }

    @Override
    public Path dataFile(String name) {
        return folder.resolve("data").resolve(name);
    }

    @Override
    public void delete() throws IOException {
        kill();
        Shell.run("rm", "-rf", folder.toString());
    }
}
