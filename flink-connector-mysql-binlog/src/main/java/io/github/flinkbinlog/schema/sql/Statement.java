package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/** A logged SQL statement, with the settings of the session that ran it. Immutable. */
@Internal
public final class Statement {

    /**
     * The session that ran a statement.
     *
     * @param usedTemporary whether the statement may have used a temporary table
     */
    public record Session(
            long threadId, boolean usedTemporary, @Nullable Collation serverCollation) {}

    /** What the event says of how the statement ended. */
    public enum Outcome {
        /** It succeeded, which with IF NOT EXISTS may mean that it did nothing. */
        LOGGED,
        /** It is known to have changed the data dictionary. */
        TOOK_EFFECT,
        /** It is a CREATE TABLE whose text may not be in the dialect that the event states. */
        AMBIGUOUS,
        /** It failed after doing a part of its work. */
        FAILED,
        /** It is an ALTER that MariaDB has only begun, or has rolled back. */
        NOT_COMMITTED
    }

    private final String sql;
    private final SqlDialect dialect;
    private final Session session;
    private final Outcome outcome;
    private final ParsedStatement command;

    public Statement(
            String database, String sql, SqlDialect dialect, Session session, Outcome outcome) {

        this.sql = sql;
        this.dialect = dialect;
        this.session = session;
        this.outcome = outcome;
        ParsedStatement read = StatementParser.read(sql, dialect, database);
        this.command =
                switch (outcome) {
                    case NOT_COMMITTED -> ParsedStatement.NONE;
                    case FAILED -> failed(read);
                    case AMBIGUOUS ->
                            read instanceof ParsedStatement.CreateTable create
                                    ? new ParsedStatement.CreateTable(
                                            create.table(),
                                            create.ifTaken(),
                                            new ParsedStatement.UnreadableColumns())
                                    : read;
                    case LOGGED, TOOK_EFFECT -> read;
                };
    }

    /** Reads a query event or an execute-load-query event. */
    public static Statement of(Event event) {
        return LoggedSession.statement(event);
    }

    private static ParsedStatement failed(ParsedStatement command) {
        List<TableId> tables = new ArrayList<>();
        if (command instanceof ParsedStatement.CreateTable create) {
            tables.add(create.table());
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            tables.addAll(List.of(alter.table(), alter.target()));
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            rename.steps().forEach(step -> tables.addAll(List.of(step.from(), step.to())));
        } else if (command instanceof ParsedStatement.DropTables drop) {
            tables.addAll(drop.tables());
        }
        return tables.isEmpty()
                ? command
                : new ParsedStatement.Unreadable(tables, "it failed part of the way");
    }

    public String sql() {
        return sql;
    }

    /** Returns whether the statement may change what {@link SchemaState} knows. */
    public boolean isDdl() {
        return !(command instanceof ParsedStatement.None
                || command instanceof ParsedStatement.Write);
    }

    public ParsedStatement command() {
        return command;
    }

    public SqlDialect dialect() {
        return dialect;
    }

    public Session session() {
        return session;
    }

    public boolean tookEffect() {
        return outcome == Outcome.TOOK_EFFECT;
    }

    @Override
    public String toString() {
        return sql;
    }
}
