package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Recognizes the kind of a statement. It parses the simple kinds itself, and delegates the others.
 */
@Internal
public final class StatementParser {
    private final TokenCursor in;

    /** The tables named so far. If the rest cannot be parsed, their definitions become unknown. */
    private final List<TableId> named = new ArrayList<>();

    private StatementParser(TokenCursor in) {
        this.in = in;
    }

    public static ParsedStatement read(String sql, SqlDialect dialect, String database) {
        StatementParser reader = new StatementParser(new TokenCursor(sql, dialect, database));
        try {
            return reader.statement();
        } catch (UnreadableStatementException e) {
            return reader.named.isEmpty()
                    ? ParsedStatement.NONE
                    : new ParsedStatement.Unreadable(reader.named, String.valueOf(e.getMessage()));
        }
    }

    /** The database that a script's USE names, or null for any other statement. */
    public static @Nullable String usedDatabase(String sql, SqlDialect dialect) {
        TokenCursor in = new TokenCursor(sql, dialect, "");
        try {
            return in.accept("USE") ? in.name() : null;
        } catch (UnreadableStatementException e) {
            return null;
        }
    }

    private ParsedStatement statement() {
        while (in.accept("SET", "STATEMENT")) {
            in.skipTo("FOR");
            in.expect("FOR");
        }
        if (in.accept("CREATE")) {
            return create();
        } else if (in.accept("ALTER")) {
            return alter();
        } else if (in.accept("DROP")) {
            return drop();
        } else if (in.accept("RENAME")) {
            return in.acceptAny("TABLE", "TABLES") ? rename() : ParsedStatement.NONE;
        } else if (in.accept("TRUNCATE")) {
            in.accept("TABLE");
            return new ParsedStatement.Truncate(table());
        }
        return DmlTargetParser.read(in);
    }

    private ParsedStatement create() {
        boolean replace = in.accept("OR", "REPLACE");
        if (in.accept("TEMPORARY", "TABLE")) {
            in.acceptIfNotExists();
            return new ParsedStatement.CreateTemporary(in.table());
        }
        if (in.accept("TABLE")) {
            ParsedStatement.IfTaken ifTaken = ifTaken(replace);
            return new ParsedStatement.CreateTable(table(), ifTaken, CreateTableParser.read(in));
        }
        if (in.acceptAny("DATABASE", "SCHEMA")) {
            ParsedStatement.IfTaken ifTaken = ifTaken(replace);
            return new ParsedStatement.CreateDatabase(in.name(), ifTaken, databaseOptions());
        }
        in.skipAll("ONLINE", "OFFLINE");
        Index.Kind kind = in.accept("UNIQUE") ? Index.Kind.UNIQUE : Index.Kind.PLAIN;
        in.skipAll("FULLTEXT", "SPATIAL", "VECTOR");
        return in.accept("INDEX") ? createIndex(kind, replace) : ParsedStatement.NONE;
    }

    private ParsedStatement.IfTaken ifTaken(boolean replace) {
        if (in.acceptIfNotExists()) {
            return ParsedStatement.IfTaken.KEEP;
        }
        return replace ? ParsedStatement.IfTaken.REPLACE : ParsedStatement.IfTaken.FAIL;
    }

    private ParsedStatement createIndex(Index.Kind kind, boolean replace) {
        boolean ifAbsent = in.acceptIfNotExists();
        String name = in.name();
        boolean hash = IndexParser.algorithm(in);
        in.expect("ON");
        TableId table = table();
        AlterClause add =
                new AlterClause.AddIndex(IndexParser.body(in, name, kind, hash), ifAbsent);
        return new ParsedStatement.AlterTable(
                table,
                false,
                replace ? List.of(new AlterClause.DropIndex(name), add) : List.of(add));
    }

    private ParsedStatement alter() {
        if (in.acceptAny("DATABASE", "SCHEMA")) {
            boolean unnamed =
                    in.atAny("DEFAULT", "CHARACTER", "CHAR", "COLLATE")
                            || (in.at("CHARSET") && in.peek(2).kind() == Token.Kind.END)
                            || in.at("CHARSET", "=");
            return new ParsedStatement.AlterDatabase(
                    unnamed ? in.database() : in.name(), databaseOptions());
        }
        in.skipAll("ONLINE", "OFFLINE");
        boolean ignore = in.accept("IGNORE");
        in.accept("ONLINE");
        if (!in.accept("TABLE")) {
            return ParsedStatement.NONE;
        }
        in.acceptIfExists();
        TableId table = table();
        in.skipLockWait();
        return new ParsedStatement.AlterTable(table, ignore, AlterTableParser.read(in));
    }

    private CharsetClause databaseOptions() {
        CharsetClause encoding = CharsetClause.UNSTATED;
        while (!in.atEnd()) {
            if (in.acceptCharacterSet()) {
                encoding = encoding.withCharset(in.setting());
            } else if (in.accept("COLLATE")) {
                encoding = encoding.withCollation(in.setting());
            } else {
                in.skip();
            }
        }
        return encoding;
    }

    private ParsedStatement drop() {
        if (in.acceptAny("DATABASE", "SCHEMA")) {
            in.acceptIfExists();
            return new ParsedStatement.DropDatabase(in.name());
        }
        in.skipAll("ONLINE", "OFFLINE");
        if (in.accept("INDEX")) {
            in.acceptIfExists();
            AlterClause drop = new AlterClause.DropIndex(in.name());
            in.expect("ON");
            return new ParsedStatement.AlterTable(table(), false, List.of(drop));
        }
        boolean temporary = in.accept("TEMPORARY");
        if (!in.acceptAny("TABLE", "TABLES")) {
            return ParsedStatement.NONE;
        }
        boolean ifPresent = in.acceptIfExists();
        List<TableId> tables = new ArrayList<>();
        do {
            tables.add(temporary ? in.table() : table());
        } while (in.accept(","));
        return temporary
                ? new ParsedStatement.DropTemporary(tables)
                : new ParsedStatement.DropTables(tables, ifPresent);
    }

    private ParsedStatement rename() {
        in.acceptIfExists();
        List<ParsedStatement.Rename> steps = new ArrayList<>();
        do {
            TableId from = table();
            in.skipLockWait();
            in.expect("TO");
            steps.add(new ParsedStatement.Rename(from, table()));
        } while (in.accept(","));
        return new ParsedStatement.RenameTables(steps);
    }

    private TableId table() {
        TableId table = in.table();
        named.add(table);
        return table;
    }
}
