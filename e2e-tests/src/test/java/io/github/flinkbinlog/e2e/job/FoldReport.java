package io.github.flinkbinlog.e2e.job;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** The files through which a {@link StrictFold} reports to a test in another process. */
public record FoldReport(String folder) implements Serializable {
    /** How many records have been folded. An update is two. */
    public record Counts(long snapshot, long log) {
        public static final Counts NONE = new Counts(0, 0);

        static Counts parse(String text) {
            String[] numbers = text.split(" ");
            return new Counts(Long.parseLong(numbers[0]), Long.parseLong(numbers[1]));
        }

        String text() {
            return snapshot + " " + log;
        }

        public Counts plus(Counts other) {
            return new Counts(snapshot + other.snapshot, log + other.log);
        }

        public long total() {
            return snapshot + log;
        }
    }

    /** The report of one of a job's sources. */
    public static FoldReport of(String jobFolder, int source) {
        return new FoldReport(Path.of(jobFolder, "source-" + source).toString());
    }

    /** What the last completed checkpoint contains. */
    public Counts checkpointed() throws IOException {
        return read("counts").stream().map(Counts::parse).findFirst().orElse(Counts.NONE);
    }

    /** The rows when the changelog was last quiet, each as "table u v crc32(payload)". */
    public List<String> rows() throws IOException {
        return read("rows");
    }

    /** The record that broke a rule, if one did. This outlasts a restart that goes better. */
    public List<String> violations() throws IOException {
        return read("violation");
    }

    /** The last entry of the ledger that came from the log, checkpointed or not. */
    public long lastLedgerEntry() throws IOException {
        return read("ledger").stream().mapToLong(Long::parseLong).findFirst().orElse(-1);
    }

    void writeLedgerEntry(long entry) throws IOException {
        write("ledger", List.of(Long.toString(entry)));
    }

    void writeCheckpointed(Counts counts) throws IOException {
        write("counts", List.of(counts.text()));
    }

    void writeRows(List<String> rows) throws IOException {
        write("rows", rows);
    }

    void writeViolation(String violation) throws IOException {
        write("violation", List.of(violation));
    }

    private List<String> read(String name) throws IOException {
        Path file = Path.of(folder, name);
        return Files.exists(file) ? Files.readAllLines(file) : List.of();
    }

    private void write(String name, List<String> lines) throws IOException {
        Path partial = Files.write(Path.of(folder, name + ".partial"), lines);
        Files.move(partial, Path.of(folder, name), StandardCopyOption.ATOMIC_MOVE);
    }
}
