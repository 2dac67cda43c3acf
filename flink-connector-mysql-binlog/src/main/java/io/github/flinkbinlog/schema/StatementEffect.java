package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a logged statement did to one captured table.
 *
 * @param columns names in lower case; see {@link Kind} for their meaning
 * @param cause a short phrase for messages, such as {@code TRUNCATE}
 */
@Internal
public record StatementEffect(TableId table, Kind kind, Set<String> columns, String cause) {

    /** The kinds of effect. */
    public enum Kind {
        /** The table is new and empty. */
        CREATED,
        /**
         * No value changed. The columns are those whose values the server now prints another way,
         * such as a DECIMAL with a larger scale.
         */
        RESHAPED,
        /** The columns were dropped, renamed, added with values, rounded or cut. */
        VALUES_CHANGED,
        /** Every row is gone. */
        TRUNCATED,
        /** TRUNCATE ran on a table that is known to have had no rows. */
        TRUNCATED_WHILE_EMPTY,
        /**
         * An online schema change may have left rows out of its copy, which the log does not show.
         * The cause says what the copy has that can refuse rows.
         */
        ROWS_AT_RISK,
        /** Rows came or went in some other way. */
        ROWS_CHANGED,
        /** DML was logged as a statement. */
        STATEMENT_DML,
        /** The DDL could not be parsed or applied, so anything may have changed. */
        UNREADABLE;

        public boolean isTruncation() {
            return this == TRUNCATED || this == TRUNCATED_WHILE_EMPTY;
        }
    }

    public StatementEffect {
        columns = Collections.unmodifiableSet(new TreeSet<>(columns));
    }

    /** Returns the columns whose values any of the effects changed. */
    public static List<String> changedColumns(List<StatementEffect> effects) {
        return effects.stream()
                .filter(effect -> effect.kind() == Kind.VALUES_CHANGED)
                .flatMap(effect -> effect.columns().stream())
                .toList();
    }
}
