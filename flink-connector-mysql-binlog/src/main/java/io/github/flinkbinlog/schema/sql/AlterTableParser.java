package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.schema.Index;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Reads the clauses of ALTER TABLE. A clause that is not known to be harmless makes the statement
 * unreadable, so that a future server's syntax cannot move a column without our noticing.
 */
final class AlterTableParser {
    private static final Set<String> HARMLESS =
            Set.of(
                    """
                    ALGORITHM AUTOEXTEND_SIZE AUTO_INCREMENT AVG_ROW_LENGTH CHECKSUM
                    COMPRESSION CONNECTION DATA DEFAULT DELAY_KEY_WRITE DISABLE ENABLE ENCRYPTION
                    ENGINE_ATTRIBUTE FORCE INDEX INSERT_METHOD KEY_BLOCK_SIZE LOCK MAX_ROWS MIN_ROWS
                    PACK_KEYS PAGE_CHECKSUM PASSWORD ROW_FORMAT SECONDARY_ENGINE
                    SECONDARY_ENGINE_ATTRIBUTE SECONDARY_LOAD SECONDARY_UNLOAD STATS_AUTO_RECALC
                    STATS_PERSISTENT STATS_SAMPLE_PAGES STORAGE TABLESPACE TABLE_CHECKSUM
                    TRANSACTIONAL UNION UPGRADE WITH WITHOUT"""
                            .split("\\s+"));

    private final TokenCursor in;
    private final List<AlterClause> out = new ArrayList<>();

    private AlterTableParser(TokenCursor in) {
        this.in = in;
    }

    static List<AlterClause> read(TokenCursor in) {
        AlterTableParser reader = new AlterTableParser(in);
        while (!in.atEnd() && !reader.partitionClause()) {
            reader.clause();
            in.accept(",");
        }
        return reader.out;
    }

    /** Reads a clause on partitions or tablespaces, which is always a statement's last. */
    private boolean partitionClause() {
        String verb = in.peek().keyword();
        if (in.accept("EXCHANGE", "PARTITION") || in.accept("CONVERT", "PARTITION")) {
            in.skipTo("TABLE");
            in.expect("TABLE");
            out.add(new AlterClause.MoveRows(verb + " PARTITION", in.table()));
        } else if (in.accept("CONVERT", "TABLE")) {
            out.add(new AlterClause.MoveRows("CONVERT TABLE", in.table()));
        } else if (in.atAny("DISCARD", "IMPORT")) {
            out.add(new AlterClause.MoveRows(verb + " TABLESPACE", null));
        } else if (in.at("DROP", "PARTITION") || in.at("TRUNCATE", "PARTITION")) {
            out.add(new AlterClause.MoveRows(verb + " PARTITION", null));
        } else if (in.accept("REORGANIZE", "PARTITION")) {
            // The server drops the rows of any value that the new lists leave out.
            while (!in.atEnd() && !in.at("VALUES", "IN")) {
                in.next();
            }
            if (!in.atEnd()) {
                out.add(new AlterClause.MoveRows("REORGANIZE PARTITION by lists", null));
            }
        } else {
            return atPartitioning() || (in.peek(1).is("PARTITION") && !in.peek(2).is("BY"));
        }
        return true;
    }

    private boolean atPartitioning() {
        return in.at("PARTITION", "BY") || in.at("REMOVE", "PARTITIONING");
    }

    private void clause() {
        if (in.accept("ADD")) {
            add();
        } else if (in.accept("DROP")) {
            drop();
        } else if (in.atAny("CHANGE", "MODIFY")) {
            boolean renames = in.next().is("CHANGE");
            in.accept("COLUMN");
            boolean ifPresent = in.acceptIfExists();
            ColumnParser.change(in, renames ? in.columnName() : null, ifPresent, out);
        } else if (in.accept("RENAME")) {
            rename();
        } else if (in.accept("ALTER")) {
            alter();
        } else if (in.accept("CONVERT", "TO") && in.acceptCharacterSet()) {
            CharsetClause encoding = CharsetClause.UNSTATED.withCharset(in.setting());
            out.add(
                    new AlterClause.Convert(
                            in.accept("COLLATE")
                                    ? encoding.withCollation(in.setting())
                                    : encoding));
        } else if (in.accept("ORDER", "BY")) {
            do {
                in.columnName();
                in.acceptAny("ASC", "DESC");
            } while (in.accept(","));
        } else {
            options();
        }
    }

    private void add() {
        if (in.accept("SYSTEM", "VERSIONING")) {
            out.add(new AlterClause.Versioning(true));
        } else if (in.accept("COLUMN") || !IndexParser.read(in, out)) {
            boolean ifAbsent = in.acceptIfNotExists();
            if (in.accept("(")) {
                CreateTableParser.elements(in, ifAbsent, out);
            } else {
                ColumnParser.add(in, ifAbsent, out);
            }
        }
    }

    private void drop() {
        if (in.accept("PRIMARY", "KEY") || in.accept("CONSTRAINT", "PRIMARY", "KEY")) {
            out.add(new AlterClause.DropIndex(Index.PRIMARY));
        } else if (in.acceptAny("INDEX", "KEY")) {
            in.acceptIfExists();
            out.add(new AlterClause.DropIndex(in.columnName()));
        } else if (in.accept("CONSTRAINT")) {
            in.acceptIfExists();
            out.add(new AlterClause.DropConstraint(in.columnName()));
        } else if (in.accept("SYSTEM", "VERSIONING")) {
            out.add(new AlterClause.Versioning(false));
        } else if (in.atAny("FOREIGN", "CHECK") || IndexParser.atPeriod(in)) {
            in.skipItem();
        } else {
            in.accept("COLUMN");
            boolean ifPresent = in.acceptIfExists();
            out.add(new AlterClause.DropColumn(in.columnName(), ifPresent));
            in.acceptAny("RESTRICT", "CASCADE");
        }
    }

    private void rename() {
        if (!in.atAny("COLUMN", "INDEX", "KEY")) {
            in.acceptAny("TO", "AS", "=");
            out.add(new AlterClause.RenameTable(in.table()));
            return;
        }
        boolean column = in.next().is("COLUMN");
        boolean ifPresent = in.acceptIfExists();
        String name = in.columnName();
        in.expect("TO");
        out.add(
                column
                        ? new AlterClause.RenameColumn(name, in.name(), ifPresent)
                        : new AlterClause.RenameIndex(name, in.columnName()));
    }

    private void alter() {
        if (!in.atAny("INDEX", "KEY", "CHECK", "CONSTRAINT")) {
            in.accept("COLUMN");
            in.acceptIfExists();
            String name = in.columnName();
            if (in.accept("SET", "DEFAULT")) {
                String constant = DefaultValueParser.constant(in, false);
                out.add(new AlterClause.SetDefault(name, DefaultValueParser.read(in), constant));
            } else if (in.accept("DROP", "DEFAULT")) {
                out.add(new AlterClause.SetDefault(name, false, null));
            }
        }
        in.skipItem();
    }

    private void options() {
        if (!CreateTableParser.option(in, out)) {
            // An engine may define options of its own, which always have an equals sign.
            if (!HARMLESS.contains(in.peek().keyword()) && !in.peek(1).is("=")) {
                throw in.unexpected();
            }
            CreateTableParser.skipOption(in);
        }
        while (!in.atItemEnd() && !atPartitioning()) {
            if (!CreateTableParser.option(in, out)) {
                CreateTableParser.skipOption(in);
            }
        }
    }
}
