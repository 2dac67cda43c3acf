package io.github.flinkbinlog.benchmark;

import java.util.List;
import java.util.Locale;
import java.util.logging.LogManager;
import java.util.stream.Stream;

/**
 * A group of measurements that runs in a JVM of its own. To add one, write a class with a method
 * {@code run(Scale)} that prints a {@link Report}, and list it here.
 */
enum Part {
    DECODER(DecoderPart::run),
    LATENCY(LatencyPart::run),
    GROWTH(GrowthPart::run),
    SCALE_OUT(ScaleOutPart::run),
    TLS(TlsPart::run);

    private interface Measurements {
        void run(Scale scale) throws Exception;
    }

    private final Measurements measurements;

    Part(Measurements measurements) {
        this.measurements = measurements;
    }

    static List<Part> parseList(String names) {
        return names.equals("all")
                ? List.of(values())
                : Stream.of(names.split(",", -1)).map(name -> named(name.strip())).toList();
    }

    private static Part named(String name) {
        for (Part part : values()) {
            if (part.toString().equals(name)) {
                return part;
            }
        }
        throw new IllegalArgumentException(
                "There is no part '%s'. Set -Dparts to 'all', or to some of %s."
                        .formatted(name, List.of(values())));
    }

    /** Flink CDC bundles another version of the decoder's peer, under the same class names. */
    boolean excludes(String jar) {
        return jar.startsWith(
                this == DECODER ? "flink-sql-connector-mysql-cdc" : "mysql-binlog-connector-java");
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
