package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.SqlScript;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.sql.StatementParser;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.PlainText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** Reads the tables' definitions from the output of {@code mysqldump}, or any script of DDL. */
@Internal
public final class SchemaDump {
    /** Stands for the database of a script that names none. No database can have this name. */
    public static final String NO_DATABASE = "";

    private static final int MAX_BYTES = 256 << 20;
    private static final Pattern HEADER_DATABASE =
            Pattern.compile("(?m)^\\h*--\\h+Host:.*\\hDatabase:\\h+(\\S.*?)\\h*$");
    private static final Pattern ANSI_QUOTED =
            Pattern.compile("(?i)\\w+\\s+(TABLE\\s+(IF\\s+(NOT\\s+)?EXISTS\\s+)?)?\"");

    private static final Pattern COMMENT_OR_DEFAULT =
            Pattern.compile(
                    "(?i)\\b(COMMENT|DEFAULT)[\\s=]*+(_\\w+\\s*)?'(?:[^'\\\\]++|\\\\.|'')*+'|(--\\s|#).*");

    private final MutableSchemaState known =
            new MutableSchemaState(
                    new TableFilter(".*", ".*"), MutableSchemaState.NameCase.UNKNOWN);
    private final String path;
    private final boolean mariaDb;
    private final WarningListener warnings;
    private String database = NO_DATABASE;

    private SchemaDump(String path, boolean mariaDb, WarningListener warnings) {
        this.path = path;
        this.mariaDb = mariaDb;
        this.warnings = warnings;
    }

    /**
     * Reads a plain or gzipped file.
     *
     * @param mariaDb whose dialect the script is in
     * @param warnings is told of each table whose definition cannot be read
     */
    public static SchemaState read(
            FileOpener opener, String path, boolean mariaDb, WarningListener warnings)
            throws IOException {
        try {
            return new SchemaDump(path, mariaDb, warnings).parse(text(opener, path));
        } catch (BinlogException e) {
            throw new BinlogException(
                    "Cannot use the schema dump "
                            + path
                            + ": "
                            + e.getMessage()
                            + ". Give the whole output of mysqldump --no-data.",
                    e);
        }
    }

    private static String text(FileOpener opener, String path) throws IOException {
        if (opener.size(path) < 0) {
            throw new BinlogException("there is no such file");
        }
        byte[] bytes;
        try (InputStream in = opener.open(path, 0)) {
            bytes = limited(in);
        }
        if (bytes.length > 2 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
                bytes = limited(in);
            } catch (IOException e) {
                throw new BinlogException("its gzip archive is damaged or cut", e);
            }
        }
        return PlainText.decode(bytes).replaceAll("\\r\\n?", "\n");
    }

    private static byte[] limited(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(MAX_BYTES);
        if (in.read() >= 0) {
            throw new BinlogException("it is over the limit of 256 MiB");
        }
        return bytes;
    }

    private SchemaState parse(String text) {
        // The dump of a single database has no USE.
        Matcher header = HEADER_DATABASE.matcher(text);
        database = header.find() ? header.group(1) : NO_DATABASE;
        SqlScript.split(text).forEach(this::apply);
        if (known.captured.isEmpty()) {
            throw new BinlogException("it has no CREATE TABLE statement that can be read");
        }
        return new SchemaState(known);
    }

    private void apply(SqlScript.Part part) {
        long sqlMode = ANSI_QUOTED.matcher(part.sql()).lookingAt() ? SqlDialect.ANSI_QUOTES : 0;
        SqlDialect dialect = new SqlDialect(mariaDb, Integer.MAX_VALUE, sqlMode, true, List.of());
        String used = StatementParser.usedDatabase(part.sql(), dialect);
        if (used != null) {
            database = used;
            return;
        }
        Statement statement =
                new Statement(
                        database,
                        part.sql(),
                        dialect,
                        new Statement.Session(0, false, null),
                        Statement.Outcome.TOOK_EFFECT);
        if (!statement.isDdl()) {
            return;
        }
        DdlApplier.apply(known, statement, false);
        if (statement.command() instanceof ParsedStatement.CreateTable create) {
            check(create.table(), part);
        } else if (statement.command() instanceof ParsedStatement.AlterTable alter) {
            check(alter.target(), part);
        }
    }

    private void check(TableId table, SqlScript.Part part) {
        if (hasUndecodedName(part.sql())) {
            throw new BinlogException("the statement in line " + part.line() + " is not in UTF-8");
        } else if (known.definition(table) == null) {
            warnings.warn(
                    "The statement in line "
                            + part.line()
                            + " of "
                            + path
                            + " cannot be read, so it gives no definition of "
                            + table.table()
                            + ".");
        }
    }

    /**
     * Bytes that are not UTF-8 do no harm in a comment or a default, where real dumps have them.
     */
    private static boolean hasUndecodedName(String sql) {
        return sql.indexOf('\ufffd') >= 0
                && COMMENT_OR_DEFAULT.matcher(sql).replaceAll("").indexOf('\ufffd') >= 0;
    }
}
