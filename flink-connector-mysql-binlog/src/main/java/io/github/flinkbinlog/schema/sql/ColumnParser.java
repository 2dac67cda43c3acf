package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Column.Fill;
import io.github.flinkbinlog.schema.ColumnRemarks;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.value.ColumnType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;

/** Reads one column's declaration: its name, type, attributes, keys and place. */
@Internal
public final class ColumnParser {
    private final TokenCursor in;
    private final String name;
    private final DeclaredType type;
    private final Set<Index.Kind> keys = EnumSet.noneOf(Index.Kind.class);
    private CharsetClause encoding;
    private Fill fill = Fill.NONE;
    private List<String> expression = List.of();
    private ColumnRemarks remarks = ColumnRemarks.NONE;
    private boolean notNull;
    private boolean saysNull;
    private boolean versioned;

    private ColumnParser(TokenCursor in) {
        this.in = in;
        this.name = in.columnName();
        if (in.at("SERIAL")) {
            serial();
        }
        this.type = TypeParser.read(in);
        this.encoding = type.encoding();
        while (!atEndOfAttributes()) {
            if (!storageOption() && !encoding() && !constraint() && !value()) {
                in.skip();
            }
        }
    }

    private boolean atEndOfAttributes() {
        return in.atItemEnd() || in.atAny("FIRST", "AFTER", "PARTITION", "REMOVE");
    }

    /** Skips an option whose value, such as DEFAULT, could be mistaken for an attribute. */
    private boolean storageOption() {
        if (!in.acceptAny("COLUMN_FORMAT", "STORAGE", "COMPRESSION_DICTIONARY", "=")) {
            return false;
        }
        in.accept("=");
        in.skipOperand();
        return true;
    }

    static void add(TokenCursor in, boolean ifAbsent, List<AlterClause> out) {
        ColumnParser reader = new ColumnParser(in);
        out.add(new AlterClause.AddColumn(reader.column(), reader.place(), ifAbsent));
        reader.addKeys(ifAbsent, out);
    }

    /** Reads the new declaration of a column, which keeps its name unless an old one is given. */
    static void change(
            TokenCursor in, @Nullable String oldName, boolean ifPresent, List<AlterClause> out) {
        ColumnParser reader = new ColumnParser(in);
        out.add(
                new AlterClause.ChangeColumn(
                        oldName == null ? reader.name : oldName,
                        reader.column(),
                        reader.place(),
                        ifPresent));
        reader.addKeys(ifPresent, out);
    }

    /** Reads an expression in a form that is the same for the user's text and the server's. */
    public static List<String> expression(TokenCursor in) {
        List<String> words = new ArrayList<>();
        in.skip(
                token -> {
                    int last = words.size() - 1;
                    if (token.kind() == Token.Kind.STRING) {
                        if (last >= 0 && words.get(last).startsWith("_utf8")) {
                            words.remove(last);
                        }
                        words.add("'" + token.text());
                    } else {
                        String text =
                                token.kind() == Token.Kind.BYTES
                                        ? "0x" + token.text()
                                        : token.text();
                        words.add(Column.key(text));
                    }
                });
        List<String> inner = words;
        while (isEnclosed(inner)) {
            inner = inner.subList(1, inner.size() - 1);
        }
        return List.copyOf(inner);
    }

    private static boolean isEnclosed(List<String> words) {
        int depth = 0;
        for (int i = 0; i < words.size(); i++) {
            depth += words.get(i).equals("(") ? 1 : words.get(i).equals(")") ? -1 : 0;
            if (depth == 0) {
                return i > 0 && i == words.size() - 1;
            }
        }
        return false;
    }

    private boolean encoding() {
        if (in.acceptCharacterSet()) {
            encoding = encoding.withCharset(in.setting());
        } else if (in.accept("COLLATE")) {
            encoding = encoding.withCollation(in.setting());
        } else if (in.accept("BINARY")) {
            encoding = encoding.withCollation(CharsetClause.BINARY_ORDER);
        } else if (in.accept("ASCII")) {
            encoding = encoding.withCharset("latin1");
        } else if (in.accept("UNICODE")) {
            encoding = encoding.withCharset("ucs2");
        } else if (in.accept("BYTE")) {
            encoding = encoding.withCharset("binary");
        } else {
            return false;
        }
        return true;
    }

    private boolean constraint() {
        if (in.accept("NOT", "NULL")) {
            notNull = true;
        } else if (in.accept("NULL")) {
            notNull = false;
            saysNull = true;
        } else if (in.accept("UNIQUE")) {
            in.accept("KEY");
            keys.add(Index.Kind.UNIQUE);
        } else if (in.accept("KEY")) {
            keys.add(Index.Kind.PRIMARY);
            notNull = true;
        } else if (in.accept("WITH", "SYSTEM", "VERSIONING")) {
            versioned = true;
        } else if (in.accept("REFERENCES")) {
            in.table();
        } else if (in.accept("CONSTRAINT")) {
            if (!in.atAny("CHECK", "REFERENCES")) {
                in.name();
            }
        } else if (in.accept("SET")) {
            // ON DELETE SET NULL and SET DEFAULT belong to the foreign key, not to the column
            // itself.
            in.skipOperand();
        } else {
            return false;
        }
        return true;
    }

    private boolean value() {
        if (in.accept("SERIAL", "DEFAULT", "VALUE")) {
            serial();
        } else if (in.accept("AUTO_INCREMENT")) {
            fill = Fill.AUTO_INCREMENT;
            notNull = true;
        } else if (in.accept("DEFAULT")) {
            ColumnType.Kind kind = type.base().kind();
            remarks =
                    remarks.withDefaultValue(
                            DefaultValueParser.constant(
                                    in, kind.isNumeric() || kind == ColumnType.Kind.BIT));
            Fill stated = DefaultValueParser.read(in) ? Fill.DEFAULT : Fill.NONE;
            fill = fill == Fill.NONE || fill == Fill.DEFAULT ? stated : fill;
        } else if (in.accept("COMMENT")) {
            remarks = remarks.withComment(in.comment());
        } else if (in.accept("AS", "ROW")) {
            fill = in.next().is("START") ? Fill.ROW_START : Fill.ROW_END;
            notNull = true;
        } else if (in.accept("AS")) {
            fill = Fill.EXPRESSION;
            expression = expression(in);
        } else {
            return false;
        }
        return true;
    }

    private void serial() {
        fill = Fill.AUTO_INCREMENT;
        notNull = true;
        keys.add(Index.Kind.UNIQUE);
    }

    private DeclaredColumn column() {
        boolean implicit =
                type.base().kind() == ColumnType.Kind.TIMESTAMP
                        && !in.dialect().explicitTimestamps()
                        && !saysNull
                        && fill != Fill.EXPRESSION;
        Column shape =
                new Column(
                        name, type.base(), !notNull && !implicit, false, fill, expression, remarks);
        return new DeclaredColumn(shape, type.withEncoding(encoding));
    }

    private AlterClause.Place place() {
        return new AlterClause.Place(in.accept("FIRST"), in.accept("AFTER") ? in.name() : null);
    }

    private void addKeys(boolean ifAbsent, List<AlterClause> out) {
        if (in.dialect().mariaDb() && keys.contains(Index.Kind.PRIMARY)) {
            keys.remove(Index.Kind.UNIQUE);
        }
        keys.forEach(
                kind -> out.add(new AlterClause.AddIndex(Index.on(kind, List.of(name)), ifAbsent)));
        if (versioned) {
            out.add(new AlterClause.Versioning(true));
        }
    }
}
