package io.github.flinkbinlog.e2e.job;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.api.common.functions.FilterFunction;
import org.apache.flink.table.data.RowData;

/**
 * Stands before a {@link StrictFold}, and lets a test in another process stall it or fail it at its
 * next record. The two sides talk through files in a folder.
 */
public final class SinkFaults implements FilterFunction<RowData> {
    /** The message of the exception that {@link #failOnce} causes. */
    public static final String FAILURE = "The test has failed this sink on purpose";

    private static final long serialVersionUID = 1L;
    private static final long LOOK_INTERVAL_MILLIS = 20;

    private final String folder;
    private transient long nextLookMillis;

    public SinkFaults(String folder) {
        this.folder = folder;
    }

    public void stall() throws IOException {
        Files.createFile(file("stall"));
    }

    public boolean isStalled() {
        return Files.exists(file("stalled"));
    }

    public void resume() throws IOException {
        Files.delete(file("stall"));
        Files.delete(file("stalled"));
    }

    public void failOnce() throws IOException {
        Files.createFile(file("fail"));
    }

    public boolean isFailureDue() {
        return Files.exists(file("fail"));
    }

    @Override
    public boolean filter(RowData record) throws IOException, InterruptedException {
        if (System.currentTimeMillis() < nextLookMillis) {
            return true;
        }
        if (Files.deleteIfExists(file("fail"))) {
            throw new IOException(FAILURE);
        }
        if (Files.exists(file("stall"))) {
            Files.writeString(file("stalled"), "");
            while (Files.exists(file("stall"))) {
                Thread.sleep(LOOK_INTERVAL_MILLIS);
            }
        }
        nextLookMillis = System.currentTimeMillis() + LOOK_INTERVAL_MILLIS;
        return true;
    }

    private Path file(String name) {
        return Path.of(folder, name);
    }
}
