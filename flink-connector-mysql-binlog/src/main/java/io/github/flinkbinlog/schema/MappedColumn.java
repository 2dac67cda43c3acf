package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import javax.annotation.Nullable;

/**
 * What a table map logs about one column, with methods to compare that with the column's
 * definition.
 */
@Internal
public record MappedColumn(TableMapEvent.Column facts) {

    /** Returns the column as the map alone describes it. */
    public Column alone(String name) {
        return new Column(name, facts.columnType(), facts.nullable(), false);
    }

    public Column backingIndex(String name) {
        ColumnType type = facts.columnType();
        return new Column(
                name,
                type.kind() == Kind.BIGINT && facts.unsigned() == null
                        ? ColumnType.BIGINT_UNSIGNED
                        : type,
                facts.nullable(),
                true,
                Column.Fill.INDEX,
                List.of());
    }

    /** Returns whether nothing in the map contradicts the type. */
    public boolean fits(ColumnType type) {
        Boolean unsigned = facts.unsigned();
        if (!facts.type().matches(type)
                || (unsigned != null && type.kind().isNumeric() && unsigned != type.unsigned())) {
            return false;
        }
        Collation logged = collation();
        Collation declared = type.kind().isBinary() ? Collation.BINARY : type.collation();
        return logged == null
                || declared == null
                || logged.charset().name().equals(declared.charset().name());
    }

    /**
     * Returns the column with what the table map logs in place of what the definition says. The
     * column must {@link #fits fit}.
     */
    public Column refine(Column column) {
        ColumnType type = column.type();
        Collation collation = collation();
        List<String> labels = facts.labels();
        return column.withNullable(facts.nullable())
                .withType(
                        new ColumnType(
                                type.kind(),
                                type.length(),
                                type.scale(),
                                type.unsigned(),
                                type.zerofill(),
                                collation == null ? type.collation() : collation,
                                labels == null ? type.labels() : labels));
    }

    @Nullable
    private Collation collation() {
        return Collation.isKnown(facts.collationId()) ? Collation.byId(facts.collationId()) : null;
    }
}
