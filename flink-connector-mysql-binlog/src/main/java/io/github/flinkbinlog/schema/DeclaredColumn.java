package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.value.Collation;
import javax.annotation.Nullable;

/**
 * A column as a statement spells it.
 *
 * @param shape all but the type, which depends on the table's default character set
 */
record DeclaredColumn(Column shape, DeclaredType type) {

    String name() {
        return shape.name();
    }

    Column resolve(@Nullable Collation tableDefault, Dialect dialect) {
        Collation collation = type.encoding().resolve(tableDefault, tableDefault, dialect);
        return shape.withType(type.resolve(collation, dialect.labels()));
    }
}
