package io.github.flinkbinlog.benchmark;

import static java.util.Objects.requireNonNull;

import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.annotation.Nullable;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.runtime.typeutils.EventTypeInfo;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Sets the CPU of a Flink CDC pipeline beside that of its runtime alone, which is fed one ready
 * row.
 */
final class PipelinePart {
    private static final int WARM_UP_RUNS = 2;
    private static final int RUNS = 3;

    /** What the last job wrote. Static, as Flink copies the functions that use it. */
    private static volatile @Nullable Written written;

    /** The table's creation, one of its rows, and the count and sum of all ids. */
    private record Written(Event creation, Event row, Ids ids) {}

    private interface Input extends Function<PipelineChain, Source<Event, ?, ?>> {}

    private PipelinePart() {}

    static void run(Scale scale) throws Exception {
        Report report =
                new Report(
                        "Pipelines",
                        "Object reuse",
                        "One ready row, CPU ns",
                        "Log, CPU ns",
                        "Against the ready row",
                        "Snapshot, CPU ns",
                        "Against the ready row");
        try (TestServer server = Dataset.startMySql()) {
            Dataset dataset = Workload.of(Shape.mixed(12), scale.count(1_500_000)).writeTo(server);
            compare(report, dataset, false, scale);
            compare(report, dataset, true, scale);
        }
    }

    private static void compare(Report report, Dataset dataset, boolean reuse, Scale scale)
            throws Exception {
        Input fromLog =
                input(
                        dataset,
                        Map.of(
                                "scan.startup.mode",
                                "specific-offset",
                                "scan.startup.specific-offset.file",
                                dataset.start().file(),
                                "scan.startup.specific-offset.pos",
                                Long.toString(dataset.start().position()),
                                "scan.bounded.mode",
                                "latest-offset"));
        Input fromTable = input(dataset, Map.of("scan.startup.mode", "snapshot"));
        long rows = dataset.ids().count();
        Input repeating =
                chain ->
                        new DataGeneratorSource<>(
                                PipelinePart::readyEvent, rows + 1, new EventTypeInfo());
        List<Double> log = new ArrayList<>();
        List<Double> snapshot = new ArrayList<>();
        List<Double> ready = new ArrayList<>();
        int runs = scale.repetitions(RUNS);
        for (int i = 0; i < scale.repetitions(WARM_UP_RUNS) + runs; i++) {
            log.add(cpuNanos(fromLog, reuse) / rows);
            requireNonNull(written).ids().require(dataset.ids());
            snapshot.add(cpuNanos(fromTable, reuse) / rows);
            requireNonNull(written).ids().require(dataset.ids());
            ready.add(cpuNanos(repeating, reuse) / rows);
        }
        double alone = medianOfLast(runs, ready);
        report.row(
                reuse ? "On" : "Off",
                alone,
                medianOfLast(runs, log),
                Report.times(medianOfLast(runs, log) / alone),
                medianOfLast(runs, snapshot),
                Report.times(medianOfLast(runs, snapshot) / alone));
    }

    private static Input input(Dataset dataset, Map<String, String> start) {
        Map<String, String> options = new HashMap<>(start);
        options.putAll(
                Map.of(
                        "hostname",
                        dataset.server().host(),
                        "port",
                        Integer.toString(dataset.server().port()),
                        "username",
                        TestServer.USER,
                        "password",
                        TestServer.PASSWORD,
                        "ssl.mode",
                        "disabled",
                        "tables",
                        dataset.database() + ".t0"));
        return chain -> chain.source(options);
    }

    private static Event readyEvent(long index) {
        Written earlier = requireNonNull(written);
        return index == 0 ? earlier.creation() : earlier.row();
    }

    /** Runs a job to its end, and returns the CPU time of the whole JVM. */
    private static double cpuNanos(Input input, boolean reuse) throws Exception {
        StreamExecutionEnvironment env =
                FlinkCluster.environment(
                        Map.of(
                                "parallelism.default",
                                "1",
                                "execution.checkpointing.interval",
                                "1 s",
                                "pipeline.object-reuse",
                                Boolean.toString(reuse)));
        PipelineChain chain = new PipelineChain(env, SchemaChangeBehavior.EVOLVE, false);
        chain.write(
                chain.partition(chain.read(input.apply(chain)), change -> {}),
                context -> new IdWriter());
        long before = Timing.cpuNanos();
        env.execute();
        return Timing.cpuNanos() - before;
    }

    private static double medianOfLast(int count, List<Double> figures) {
        return figures.stream().skip(figures.size() - count).sorted().toList().get(count / 2);
    }

    private static final class IdWriter implements SinkWriter<Event> {
        private @Nullable Event creation;
        private @Nullable Event row;
        private long count;
        private long sum;

        @Override
        public void write(Event event, Context context) {
            if (event instanceof DataChangeEvent change) {
                row = change;
                count++;
                sum += change.after().getLong(0);
            } else {
                creation = event;
            }
        }

        @Override
        public void flush(boolean endOfInput) {
            if (endOfInput) {
                written =
                        new Written(
                                requireNonNull(creation), requireNonNull(row), new Ids(count, sum));
            }
        }

        @Override
        public void close() {}
    }
}
