package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.cdc.common.event.AlterColumnTypeEvent;
import org.apache.flink.cdc.common.event.CreateTableEvent;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.DropColumnEvent;
import org.apache.flink.cdc.common.event.DropTableEvent;
import org.apache.flink.cdc.common.event.RenameColumnEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.event.TruncateTableEvent;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.types.DataType;
import org.apache.flink.cdc.common.types.DataTypeFamily;
import org.apache.flink.cdc.common.utils.SchemaUtils;

/**
 * The tables of a sink that applies a pipeline's events. It fills no old row with a default, and
 * spoils the values of a column whose type changes its family.
 */
final class SinkTables {
    /**
     * Rows by their key, or by all of their values. Each maps column names to {@link Cells}' text.
     */
    private static final class Table {
        private final Map<List<String>, List<Map<String, String>>> rows = new HashMap<>();
        private Schema schema;

        Table(Schema schema) {
            this.schema = schema;
        }

        List<String> keyOf(Map<String, String> row) {
            List<String> names =
                    schema.primaryKeys().isEmpty() ? schema.getColumnNames() : schema.primaryKeys();
            return names.stream().map(row::get).toList();
        }

        void add(Map<String, String> row) {
            rows.computeIfAbsent(keyOf(row), key -> new ArrayList<>()).add(row);
        }

        List<Map<String, String>> all() {
            return rows.values().stream().flatMap(List::stream).toList();
        }
    }

    private final Map<TableId, Table> tables = new HashMap<>();

    private final List<SchemaChangeEvent> changes = new ArrayList<>();
    private int repeatedInserts;

    SinkTables(List<SinkLog.Entry> log) {
        for (SinkLog.Entry entry : log) {
            if (entry.event() instanceof DataChangeEvent change) {
                apply(change, entry.schema());
            } else if (entry.event() instanceof CreateTableEvent create) {
                tables.putIfAbsent(create.tableId(), new Table(create.getSchema()));
            } else {
                changes.add((SchemaChangeEvent) entry.event());
                apply((SchemaChangeEvent) entry.event());
            }
        }
    }

    Set<TableId> ids() {
        return tables.keySet();
    }

    Schema schema(TableId id) {
        return tables.get(id).schema;
    }

    /** Each row's values, in the order of the schema. */
    List<List<String>> rows(TableId id) {
        return tables.get(id).all().stream()
                .map(row -> schema(id).getColumnNames().stream().map(row::get).toList())
                .toList();
    }

    /** Hides a table's other columns. */
    void keepColumns(TableId id, Set<String> names) {
        Schema all = schema(id);
        tables.get(id).schema =
                all.copy(
                        all.getColumns().stream()
                                .filter(column -> names.contains(column.getName()))
                                .toList());
    }

    /** The schema changes other than creations. */
    List<SchemaChangeEvent> changes() {
        return changes;
    }

    /** How many inserts found their key taken. */
    int repeatedInserts() {
        return repeatedInserts;
    }

    private void apply(DataChangeEvent change, Schema written) {
        Table table =
                Objects.requireNonNull(
                        tables.get(change.tableId()), "a row of a table that the sink lacks");
        boolean keyed = !table.schema.primaryKeys().isEmpty();
        Map<String, String> after =
                change.after() == null ? null : Cells.of(change.after(), written);
        if (change.before() != null) {
            List<String> key = table.keyOf(Cells.of(change.before(), written));
            if (keyed && after != null) {
                assertThat(table.keyOf(after)).as("an update's key").isEqualTo(key);
            }
            List<Map<String, String>> same = table.rows.getOrDefault(key, List.of());
            if (!same.isEmpty()) {
                same.remove(0);
            }
        }
        if (after != null) {
            List<Map<String, String>> replaced =
                    keyed ? table.rows.remove(table.keyOf(after)) : null;
            repeatedInserts += replaced == null ? 0 : replaced.size();
            table.add(after);
        }
    }

    private void apply(SchemaChangeEvent event) {
        Table table =
                Objects.requireNonNull(
                        tables.get(event.tableId()), "a change of a table that the sink lacks");
        if (event instanceof DropTableEvent) {
            tables.remove(event.tableId());
        } else if (event instanceof TruncateTableEvent) {
            table.rows.clear();
        } else if (!SchemaUtils.isSchemaChangeEventRedundant(table.schema, event)) {
            List<Map<String, String>> rows = table.all();
            rows.forEach(row -> alter(row, table.schema, event));
            table.schema = SchemaUtils.applySchemaChangeEvent(table.schema, event);
            assertThat(table.schema.getColumnNames())
                    .as("the columns after %s", event)
                    .doesNotHaveDuplicates();
            table.rows.clear();
            rows.forEach(table::add);
        }
    }

    private static void alter(Map<String, String> row, Schema schema, SchemaChangeEvent event) {
        if (event instanceof DropColumnEvent drop) {
            drop.getDroppedColumnNames().forEach(row::remove);
        } else if (event instanceof RenameColumnEvent rename) {
            rename.getNameMapping().forEach((from, to) -> row.put(to, row.remove(from)));
        } else if (event instanceof AlterColumnTypeEvent retype) {
            retype.getTypeMapping()
                    .forEach(
                            (name, type) -> {
                                if (!familyOf(type)
                                        .equals(
                                                familyOf(
                                                        schema.getColumn(name)
                                                                .orElseThrow()
                                                                .getType()))) {
                                    row.computeIfPresent(name, (unused, value) -> "spoilt");
                                }
                            });
        }
    }

    private static Object familyOf(DataType type) {
        return Stream.of(DataTypeFamily.EXACT_NUMERIC, DataTypeFamily.CHARACTER_STRING)
                .filter(type::is)
                .<Object>map(family -> family)
                .findFirst()
                .orElse(type.getTypeRoot());
    }
}
