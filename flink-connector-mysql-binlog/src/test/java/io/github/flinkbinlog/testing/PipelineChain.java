package io.github.flinkbinlog.testing;

import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.cdc.common.configuration.Configuration;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEventType;
import org.apache.flink.cdc.common.factories.DataSourceFactory;
import org.apache.flink.cdc.common.factories.Factory;
import org.apache.flink.cdc.common.factories.FactoryHelper;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.route.RouteRule;
import org.apache.flink.cdc.common.sink.DefaultDataChangeEventHashFunctionProvider;
import org.apache.flink.cdc.common.sink.MetadataApplier;
import org.apache.flink.cdc.common.source.DataSource;
import org.apache.flink.cdc.common.source.FlinkSourceProvider;
import org.apache.flink.cdc.runtime.operators.schema.regular.BatchSchemaOperator;
import org.apache.flink.cdc.runtime.operators.schema.regular.SchemaOperatorFactory;
import org.apache.flink.cdc.runtime.operators.sink.DataSinkWriterOperatorFactory;
import org.apache.flink.cdc.runtime.partitioning.BatchRegularPrePartitionOperator;
import org.apache.flink.cdc.runtime.partitioning.EventPartitioner;
import org.apache.flink.cdc.runtime.partitioning.PartitioningEventKeySelector;
import org.apache.flink.cdc.runtime.partitioning.PostPartitionProcessor;
import org.apache.flink.cdc.runtime.partitioning.RegularPrePartitionOperator;
import org.apache.flink.cdc.runtime.typeutils.EventTypeInfo;
import org.apache.flink.cdc.runtime.typeutils.PartitioningEventTypeInfo;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessageTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Builds a job from Flink CDC's own operators, in the way that its composer does. */
public final class PipelineChain {
    private static final String SCHEMA_OPERATOR = "schema-operator";

    /** The id that Flink derives from that uid: its 128-bit Murmur3. */
    private static final OperatorID SCHEMA_OPERATOR_ID =
            new OperatorID(HexFormat.of().parseHex("8dad8b0fcc0fa6e26d7f043c8a7c5c3e"));

    /** Changes the sink's tables. */
    public interface Applier extends Serializable {
        void apply(SchemaChangeEvent event);
    }

    private final StreamExecutionEnvironment env;
    private final SchemaChangeBehavior behavior;
    private final boolean batch;
    private final List<RouteRule> routes = new ArrayList<>();

    public PipelineChain(
            StreamExecutionEnvironment env, SchemaChangeBehavior behavior, boolean batch) {
        this.env = env;
        this.behavior = behavior;
        this.batch = batch;
    }

    public void route(String sourceTables, String sinkTable) {
        routes.add(new RouteRule(sourceTables, sinkTable));
    }

    /** Finds the factory by its identifier, as Flink CDC does, and has it make a source. */
    public static DataSource dataSource(Map<String, String> options, Map<String, String> pipeline) {
        for (Factory factory : ServiceLoader.load(Factory.class)) {
            if (factory instanceof DataSourceFactory sources
                    && factory.identifier().equals("mysql-binlog")) {
                return sources.createDataSource(
                        new FactoryHelper.DefaultContext(
                                Configuration.fromMap(options),
                                Configuration.fromMap(pipeline),
                                PipelineChain.class.getClassLoader()));
            }
        }
        throw new AssertionError("The factory is not registered");
    }

    public Source<Event, ?, ?> source(Map<String, String> options) {
        Map<String, String> pipeline =
                Map.of(
                        "schema.change.behavior",
                        behavior.name(),
                        "parallelism",
                        Integer.toString(env.getParallelism()),
                        "execution.runtime-mode",
                        batch ? "BATCH" : "STREAMING");
        return ((FlinkSourceProvider) dataSource(options, pipeline).getEventSourceProvider())
                .getSource();
    }

    public DataStream<Event> read(Source<Event, ?, ?> source) {
        return env.fromSource(
                        source, WatermarkStrategy.noWatermarks(), "source", new EventTypeInfo())
                .uid("source");
    }

    /** Adds the schema operator and the shuffle by key. */
    public DataStream<Event> partition(DataStream<Event> events, Applier target) {
        int writers = env.getParallelism();
        DefaultDataChangeEventHashFunctionProvider hashes =
                new DefaultDataChangeEventHashFunctionProvider();
        MetadataApplier applier = new AnyChange(behavior, target);
        DataStream<Event> evolved =
                batch
                        ? events.transform(
                                "schema",
                                new EventTypeInfo(),
                                new BatchSchemaOperator(routes, applier, "UTC"))
                        : events.transform(
                                        "SchemaOperator",
                                        new EventTypeInfo(),
                                        new SchemaOperatorFactory(
                                                applier,
                                                routes,
                                                Duration.ofMinutes(1),
                                                behavior,
                                                "UTC"))
                                .uid(SCHEMA_OPERATOR);
        return evolved.transform(
                        "pre-partition",
                        new PartitioningEventTypeInfo(),
                        batch
                                ? new BatchRegularPrePartitionOperator(writers, hashes)
                                : new RegularPrePartitionOperator(
                                        SCHEMA_OPERATOR_ID, writers, hashes))
                .uid("pre-partition")
                .partitionCustom(new EventPartitioner(), new PartitioningEventKeySelector())
                .map(new PostPartitionProcessor(), new EventTypeInfo())
                .uid("post-partition");
    }

    public void write(DataStream<Event> partitioned, Sink<Event> sink) {
        partitioned
                .transform(
                        "writer",
                        CommittableMessageTypeInfo.noOutput(),
                        new DataSinkWriterOperatorFactory<>(sink, batch, SCHEMA_OPERATOR_ID))
                .uid("writer");
    }

    /** Takes every schema change but those that a lenient pipeline withholds. */
    private record AnyChange(SchemaChangeBehavior behavior, Applier target)
            implements MetadataApplier {
        @Override
        public void applySchemaChange(SchemaChangeEvent event) {
            target.apply(event);
        }

        @Override
        public boolean acceptsSchemaEvolutionType(SchemaChangeEventType type) {
            return behavior != SchemaChangeBehavior.LENIENT
                    || (type != SchemaChangeEventType.DROP_TABLE
                            && type != SchemaChangeEventType.TRUNCATE_TABLE);
        }
    }
}
