package io.github.flinkbinlog.pipeline.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.pipeline.schema.TypeMapping;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.Scripts;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.source.config.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.util.ListCollector;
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
                new TypeMapping(true, NamePatterns.NONE, false, false),
                SchemaChangeBehavior.EVOLVE,
                true,
                PipelineSettings.OnUnloggedChange.FAIL,
                false,
                false,
                List.of(),
                false);
    }

    /** The coordinator may have any number of the statements' events. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ADD c INT FIRST",
                "DROP a",
                "CHANGE a c BIGINT",
                "RENAME COLUMN a TO c, ADD a TEXT",
                "DROP a, ADD a TEXT",
                "CHANGE a b BIGINT, CHANGE b c TEXT",
                "RENAME COLUMN a TO b, RENAME COLUMN b TO a",
                "ADD c INT; ADD d INT FIRST",
                "ADD c INT; DROP a",
                "ADD c INT; MODIFY c BIGINT",
                "DROP a; DROP b",
                "ADD c INT; DROP c; ADD c TEXT",
                "MODIFY a BIGINT",
                "ADD c INT; DROP c",
                "RENAME COLUMN a TO c; RENAME COLUMN c TO d",
                "MODIFY a BIGINT; MODIFY a INT",
                "MODIFY a BIGINT; RENAME COLUMN a TO c; ADD a TEXT"
            })
    void aRestoreCompletesDdlFromAnyOfItsEvents(String statements) throws IOException {
        checkRestore(statements, false);
        checkRestore(statements, true);
    }

    /**
     * @param isNew whether the table's creation is unconfirmed too
     */
    private void checkRestore(String statements, boolean isNew) throws IOException {
        SchemaState schemas = Scripts.after(CREATE);
        AnnouncedTables tables = AnnouncedTables.of(schemas, settings.types());
        tables.markAllCreated();
        AnnouncedTables confirmed =
                isNew
                        ? AnnouncedTables.of(
                                Scripts.after("CREATE TABLE u (id INT)"), settings.types())
                        : tables;
        AnnouncedTable before = tables.get(Scripts.T);
        Announcer first = new Announcer(settings, "default");
        first.restore(tables.encode());
        List<Event> original = new ArrayList<>();
        for (String clauses : statements.split(";")) {
            Statement alter = Scripts.statements("ALTER TABLE t " + clauses).get(0);
            ColumnLineage lineage = schemas.lineage(alter, Scripts.T);
            schemas = schemas.apply(alter).schemas();
            first.alter(
                    Scripts.T,
                    TableEvolver.evolve(
                            first.tables().get(Scripts.T),
                            first.describe(schemas.definition(Scripts.T)),
                            lineage,
                            TableEvolver.Mode.EXACT),
                    new ListCollector<>(original));
        }
        AnnouncedTable after = first.tables().get(Scripts.T);

        List<Event> repeated = new ArrayList<>();
        Announcer announcer = new Announcer(settings, "default");
        announcer.restore(first.tables().encode());
        FakeStream stream = new FakeStream();
        new RestoredSchemas(settings, announcer, stream, new ListCollector<>(repeated))
                .repeatSince(confirmed);

        Schema ofReader = null;
        for (Event event : repeated) {
            ofReader = SchemaUtils.applySchemaChangeEvent(ofReader, (SchemaChangeEvent) event);
        }
        assertThat(ofReader).isEqualTo(after.toSchema());

        for (int applied = 0; applied <= original.size(); applied++) {
            Schema restored = coordinate(before.toSchema(), original.subList(0, applied));
            assertThat(coordinate(restored, repeated))
                    .as("after %d of %s", applied, original)
                    .isEqualTo(after.toSchema());
        }
        boolean losesValues =
                repeated.stream()
                        .anyMatch(
                                event ->
                                        !SchemaUtils.isSchemaChangeEventRedundant(
                                                after.toSchema(), (SchemaChangeEvent) event));
        assertThat(stream.readAgain).isEqualTo(losesValues ? List.of(Scripts.T) : List.of());
    }

    /** Applies events as the runtime's coordinator does. */
    private static Schema coordinate(Schema start, List<? extends Event> events) {
        Schema schema = start;
        for (Event event : events) {
            SchemaChangeEvent change = (SchemaChangeEvent) event;
            if (!SchemaUtils.isSchemaChangeEventRedundant(schema, change)) {
                schema = SchemaUtils.applySchemaChangeEvent(schema, change);
            }
        }
        return schema;
    }
}
