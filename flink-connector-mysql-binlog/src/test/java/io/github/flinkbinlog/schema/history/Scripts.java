package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs DDL text through {@link SchemaState} with no server, in the database {@code shop}. */
public final class Scripts {
    public static final TableId T = new TableId("shop", "t");
    static final SqlDialect MYSQL =
            new SqlDialect(false, 80031, SqlDialect.STRICT, true, List.of());
    static final SqlDialect LAX = new SqlDialect(false, 80031, 0, true, List.of());
    static final SqlDialect MARIADB =
            new SqlDialect(true, 110405, SqlDialect.STRICT, true, List.of());

    private Scripts() {}

    static Statement statement(SqlDialect dialect, String sql) {
        Statement.Session session = new Statement.Session(1, false, Collation.defaultOf("utf8mb4"));
        return new Statement("shop", sql, dialect, session, Statement.Outcome.LOGGED);
    }

    public static List<Statement> statements(String script) {
        return Stream.of(script.split(";")).map(sql -> statement(MYSQL, sql)).toList();
    }

    /** Returns what is known of tables t and t_N after the script has run in a new database. */
    public static SchemaState after(String script) {
        return run(
                SchemaState.empty(new TableFilter("shop", "t(_\\d+)?")),
                "CREATE DATABASE shop;" + script);
    }

    static SchemaState run(SchemaState start, String script) {
        SchemaState schemas = start;
        for (Statement statement : statements(script)) {
            schemas = schemas.apply(statement).schemas();
        }
        return schemas;
    }

    /** Returns the effects in short, leaving out those that report no change. */
    static String effects(SchemaState schemas, Statement statement) {
        return schemas.apply(statement).effects().stream()
                .filter(
                        effect ->
                                effect.kind() != StatementEffect.Kind.RESHAPED
                                        || !effect.columns().isEmpty())
                .map(
                        e ->
                                e.kind()
                                        + " "
                                        + e.table().table()
                                        + (e.columns().isEmpty() ? "" : " " + e.columns()))
                .collect(Collectors.joining("; "));
    }

    static String columns(SchemaState schemas) {
        TableDefinition table = schemas.definition(T);
        return table == null
                ? "unknown"
                : table.toString().replaceAll("^shop.t \\(|\\)$| COLLATE utf8mb4_general_ci", "");
    }

    static SchemaState roundTrip(SchemaState schemas) {
        ByteBuilder out = new ByteBuilder();
        schemas.writeTo(out);
        return SchemaState.readFrom(new ByteCursor(out.toByteArray()));
    }
}
