package io.github.flinkbinlog.change;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;

/** A {@link Change} that simply stores its parts. */
@Internal
public record PlainChange(
        Operation operation,
        TableDefinition table,
        @Nullable Row before,
        @Nullable Row after,
        Origin origin)
        implements Change {}
