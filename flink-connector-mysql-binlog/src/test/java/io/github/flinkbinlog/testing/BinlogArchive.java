package io.github.flinkbinlog.testing;

import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** A folder into which a test copies a server's binlog files before it has them purged. */
public record BinlogArchive(Path folder) {
    /** Rotates the server's log and copies its closed files, packing every other one. */
    public BinlogArchive copyFrom(TestServer server) throws IOException {
        server.execute("FLUSH LOCAL BINARY LOGS");
        List<Path> files = server.binlogFiles();
        Files.createDirectories(folder);
        for (Path file : files.subList(0, files.size() - 1)) {
            Path target = file(file.getFileName().toString());
            try (OutputStream plain = Files.newOutputStream(target);
                    OutputStream out =
                            target.toString().endsWith(".gz")
                                    ? new GZIPOutputStream(plain)
                                    : plain) {
                Files.copy(file, out);
            }
        }
        return this;
    }

    /** Where {@link #copyFrom} puts a file. */
    public Path file(String name) {
        return folder.resolve(FilePosition.fileNumber(name) % 2 == 0 ? name + ".gz" : name);
    }

    /** Replaces a file with its first bytes, as if it were still being copied. */
    public void putPart(String name, byte[] whole, long length) throws IOException {
        Files.deleteIfExists(file(name));
        Files.write(folder.resolve(name), Arrays.copyOf(whole, (int) length));
    }

    /** Has the server delete every file but the one that it is writing. */
    public static void purge(TestServer server) {
        Await.until(
                "the old files are purged",
                () -> {
                    server.execute("PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
                    return server.binlogFiles().size() == 1;
                });
    }
}
