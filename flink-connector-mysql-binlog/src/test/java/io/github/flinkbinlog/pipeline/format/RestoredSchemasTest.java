package io.github.flinkbinlog.pipeline.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.pipeline.schema.TypeMapping;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.Scripts;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.source.config.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.cdc.common.event.CreateTableEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.utils.SchemaUtils;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RestoredSchemasTest {
    private static final String CREATE = "CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT)";

    private final PipelineSettings settings = settings();

    private static PipelineSettings settings() {
        Settings common =
                Settings.parse(
                        Map.of("path", "logs", "tables", "shop.t"),
                        new Configuration(),
                        warning -> {});
        return new PipelineSettings(
                common.source(),
                common.output(),
                new TypeMapping(true, NamePatterns.NONE, false),
                SchemaChangeBehavior.EVOLVE,
                true,
                PipelineSettings.OnUnloggedChange.FAIL,
                false,
                List.of(),
                false);
    }

    /**
     * The coordinator's part of a checkpoint may be from before the reader's last events, or after.
     */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ADD c INT FIRST",
                "DROP a",
                "CHANGE a c BIGINT",
                "RENAME COLUMN a TO c, ADD a TEXT",
                "RENAME COLUMN a TO b, RENAME COLUMN b TO a"
            })
    void aRestoreRepeatsUnconfirmedEventsWithoutHarm(String clauses) throws IOException {
        SchemaState start = Scripts.after(CREATE);
        Statement alter = Scripts.statements("ALTER TABLE t " + clauses).get(0);
        AnnouncedTables tables = AnnouncedTables.of(start, settings.types());
        tables.markAllCreated();
        byte[] confirmed = tables.encode();
        AnnouncedTable before = tables.get(Scripts.T);
        AnnouncedTable wanted =
                settings.types()
                        .describe(start.apply(alter).schemas().definition(Scripts.T), false);
        AnnouncedTable after =
                TableEvolver.evolve(
                        before, wanted, start.lineage(alter, Scripts.T), TableEvolver.Mode.EXACT);
        tables.put(Scripts.T, after);

        List<Event> events = new ArrayList<>();
        Announcer announcer = new Announcer(settings, "default");
        announcer.restore(tables.encode());
        new RestoredSchemas(settings, announcer, null, new ListCollector<>(events))
                .repeatSince(AnnouncedTables.decode(confirmed));
        announcer.announce(Scripts.T, new ListCollector<>(events));

        Schema ofReader = null;
        Schema behind = before.toSchema();
        for (Event event : events) {
            SchemaChangeEvent change = (SchemaChangeEvent) event;
            assertThat(SchemaUtils.isSchemaChangeEventRedundant(after.toSchema(), change))
                    .as("%s is passed over", change)
                    .isTrue();
            ofReader = SchemaUtils.applySchemaChangeEvent(ofReader, change);
            behind =
                    change instanceof CreateTableEvent
                            ? behind
                            : SchemaUtils.applySchemaChangeEvent(behind, change);
        }
        assertThat(behind.getColumns())
                .containsExactlyInAnyOrderElementsOf(after.toSchema().getColumns());
        assertThat(ofReader).isEqualTo(announcer.tables().get(Scripts.T).toSchema());
    }
}
