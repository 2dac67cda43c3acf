package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.RecordFormat;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.cdc.common.event.Event;

/** Records that are the events of a Flink CDC pipeline. */
@Internal
public record PipelineFormat(PipelineSettings settings) implements RecordFormat<Event> {
    /** The pipeline's composer replaces this with its runtime's own type information. */
    @Override
    public TypeInformation<Event> producedType() {
        return TypeInformation.of(Event.class);
    }

    @Override
    public boolean needsTableAtStart() {
        return !settings.mayStartEmpty();
    }

    @Override
    public boolean followsSchemas() {
        return true;
    }

    /**
     * In Flink CDC 3.5, a transform ends the source's task before the schema operator. The
     * distributed topology has no need to be told of events that it missed: it derives the sink's
     * tables from each creation.
     */
    @Override
    public boolean appliesSchemasWithin(String taskName) {
        return settings.isDistributed() || taskName.contains(" -> SchemaOperator");
    }

    @Override
    public FormatState stateAtStart(String channel, SchemaState schemas) throws IOException {
        AnnouncedTables tables = AnnouncedTables.of(schemas, settings.types());
        tables.ids()
                .forEach(
                        id ->
                                BinaryKeys.check(
                                        settings, id, Objects.requireNonNull(tables.get(id))));
        new OtherChannels(settings, channel).requireAlike(tables);
        return FormatState.of(tables.encode());
    }

    @Override
    public RecordConverter<Event> open(String channel, ClassLoader userCode) {
        return new PipelineConverter(settings, channel);
    }
}
