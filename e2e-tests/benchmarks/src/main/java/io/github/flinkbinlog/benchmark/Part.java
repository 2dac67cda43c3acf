package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.benchmark.race.ComparisonPart;
import io.github.flinkbinlog.benchmark.race.ManyTablesPart;
import io.github.flinkbinlog.benchmark.race.RacePart;
import io.github.flinkbinlog.benchmark.race.RepairPart;
import java.util.Locale;
import java.util.logging.LogManager;

/**
 * A group of measurements that runs in a JVM of its own. To add one, write a class with a method
 * {@code run(Scale)} that prints a {@link Report}, and list it here.
 */
enum Part {
    RACE(RacePart::run),
    MANY_TABLES(ManyTablesPart::run),
    REPAIR(RepairPart::run),
    COMPARISON_HEAP(ComparisonPart::onHeap),
    COMPARISON_ROCKSDB(ComparisonPart::onRocksDb),
    DECODER(DecoderPart::run),
    LATENCY(LatencyPart::run),
    GROWTH(GrowthPart::run),
    SCALE_OUT(ScaleOutPart::run),
    TLS(TlsPart::run),
    TOOL(ToolPart::run),
    // A method reference would load the pipeline runtime, which the other parts run without.
    PIPELINE(scale -> PipelinePart.run(scale));

    private interface Measurements {
        void run(Scale scale) throws Exception;
    }

    private final Measurements measurements;

    Part(Measurements measurements) {
        this.measurements = measurements;
    }

    /** 20,000,000 rows take 6.6 GB. G1 marks the heap again and again if they fill half of it. */
    String heapSize() {
        return this == COMPARISON_HEAP ? "16g" : "2g";
    }

    /**
     * Flink CDC's SQL jar bundles other versions of the decoder's peer and of its own libraries.
     */
    boolean excludes(String jar) {
        if (this == DECODER || this == PIPELINE) {
            return jar.startsWith("flink-sql-connector-mysql-cdc");
        }
        return jar.startsWith("mysql-binlog-connector-java") || jar.startsWith("flink-cdc-");
    }

    /** Takes a part's constant and a scale. Exits, as Flink's threads would keep the JVM alive. */
    public static void main(String[] args) {
        try {
            // Flink CDC's client would log between a table's lines.
            LogManager.getLogManager().reset();
            valueOf(args[0]).measurements.run(Scale.parse(args[1]));
            System.exit(0);
        } catch (Exception | Error e) {
            e.printStackTrace();
            System.exit(1);
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
