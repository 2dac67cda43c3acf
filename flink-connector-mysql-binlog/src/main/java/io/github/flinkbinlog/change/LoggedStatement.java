package io.github.flinkbinlog.change;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.List;

/** DDL, or DML that was logged as a statement, and what it did to captured tables. */
@Internal
public record LoggedStatement(Statement statement, List<StatementEffect> effects, Origin origin) {

    /** A short phrase for the log. The statement's text may hold users' data, and is left out. */
    public String describe(StatementEffect effect) {
        return effect.cause() + " at " + origin.file() + ":" + origin.position();
    }
}
