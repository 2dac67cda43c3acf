package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.value.charset.Collation;
import javax.annotation.Nullable;

/**
 * A column as a statement declares it.
 *
 * @param shape all but the type, which depends on the table's default character set
 */
@Internal
public record DeclaredColumn(Column shape, DeclaredType type) {

    public String name() {
        return shape.name();
    }

    public Column resolve(@Nullable Collation tableDefault, SqlDialect dialect) {
        Collation collation = type.encoding().resolve(tableDefault, tableDefault, dialect);
        return shape.withType(type.resolve(collation, dialect.labels()));
    }
}
