package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import javax.annotation.Nullable;

/** Warns where what is printed is not the whole truth about a table, and notes the tables shown. */
@Internal
public final class ContentWarnings {
    private static final int SQL_SHOWN = 200;
    private static final String UNNAMED_COLUMNS =
            "its columns are shown as @1, @2 and so on. An unsigned integer may show as negative, an ENUM as a number, and text that is not UTF-8 as Base64.";

    private final SourceOptions source;
    private final Terminal terminal;
    private final Output out;
    private final Set<TableId> shown = new HashSet<>();
    private final Set<TableId> warned = new HashSet<>();
    private final IrreversibleDdl irreversibleDdl = new IrreversibleDdl();
    private @Nullable TableDefinition latest;

    public ContentWarnings(SourceOptions source, Terminal terminal, Output out) {
        this.source = source;
        this.terminal = terminal;
        this.out = out;
    }

    /** The tables that anything was printed or said about. */
    public Set<TableId> shown() {
        return shown;
    }

    public void shown(TableId table) {
        shown.add(table);
    }

    /** Warns once for each table whose values may be misread. */
    public void printed(Change change) {
        TableDefinition table = change.table();
        if (table == latest) {
            return;
        }
        latest = table;
        shown.add(table.id());
        if (!table.named() && warned.add(table.id())) {
            FilePosition place =
                    new FilePosition(change.origin().file(), change.origin().position());
            warn(
                    unknown(table.id(), place)
                            + (source.isServer()
                                    ? causeOnServer(table.id(), place)
                                    : remedyForFiles()));
        } else if (table.named() && hasUnknownCharset(table) && warned.add(table.id())) {
            warn(
                    "the character set of "
                            + table.id()
                            + " is unknown, as its CREATE TABLE takes its database's default, so text that is not UTF-8 shows as Base64."
                            + " Give the file with the CREATE DATABASE too, or read from the server.");
        }
    }

    private static boolean hasUnknownCharset(TableDefinition table) {
        for (Column column : table.columns()) {
            if (column.type().kind().isText() && column.type().collation() == null) {
                return true;
            }
        }
        return false;
    }

    /** For rows that the events command shows by their table map alone. */
    public void printedUnnamed(TableId table, FilePosition place) {
        if (warned.add(table)) {
            warn(
                    unknown(table, place)
                            + (source.isServer()
                                    ? " The changes command asks the server for it."
                                    : remedyForFiles()));
        }
    }

    private static String unknown(TableId table, FilePosition place) {
        return "the definition of " + table + " at " + place + " is unknown, so " + UNNAMED_COLUMNS;
    }

    private String remedyForFiles() {
        return source.hasSchema()
                ? " --schema lacks the table under this database's name, or has it only as it was after DDL that cannot be undone."
                : " Give --schema with the output of mysqldump --no-data, or with a server.";
    }

    private String causeOnServer(TableId table, FilePosition place) {
        try (Binlog log = source.openForEvents(terminal)) {
            IrreversibleDdl.Found ddl = irreversibleDdl.find(log, table, place);
            return ddl == null
                    ? " The user may lack SELECT on the table."
                    : " The DDL at %s cannot be undone: %s. The rows from --start-position %s on have their definition."
                            .formatted(ddl.start(), shortened(ddl.statement()), ddl.end());
        } catch (IOException | BinlogException e) {
            // The row has been printed, so this must not count as a failed read.
            return " The search for the DDL that changed it failed: "
                    + Message.from(e).render(Term::inTool);
        }
    }

    /**
     * Warns of a statement that changes rows without logging them.
     *
     * @param consequence for the output, such as "it has no messages"
     */
    public void noRows(LoggedStatement logged, String consequence) {
        for (StatementEffect effect : logged.effects()) {
            String cause = whyNoRows(effect);
            if (cause != null) {
                shown.add(effect.table());
                warn(
                        "the change to %s at %s:%s %s, so %s: %s"
                                .formatted(
                                        effect.table(),
                                        logged.origin().file(),
                                        logged.origin().position(),
                                        cause,
                                        consequence,
                                        shortened(logged.statement())));
            }
        }
    }

    /** Null if the effect leaves the table's rows as the log has them. */
    public static @Nullable String whyNoRows(StatementEffect effect) {
        return switch (effect.kind()) {
            case STATEMENT_DML -> "was logged as a statement, not as rows";
            case TRUNCATED, ROWS_CHANGED, VALUES_CHANGED -> "logs no rows";
            case UNREADABLE -> "is DDL that cannot be followed";
            case ROWS_AT_RISK -> "swaps in a copy that may lack rows";
            case CREATED, RESHAPED, TRUNCATED_WHILE_EMPTY -> null;
        };
    }

    private static String shortened(Statement statement) {
        String sql = statement.sql().strip();
        return sql.length() > SQL_SHOWN ? sql.substring(0, SQL_SHOWN) + "..." : sql;
    }

    /** On a terminal, a warning stands after the lines that came before it. */
    public void warn(String message) {
        out.flush();
        terminal.warn(message);
    }
}
