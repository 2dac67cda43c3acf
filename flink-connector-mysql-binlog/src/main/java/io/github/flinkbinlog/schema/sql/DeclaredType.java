package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.CharsetCompatibility;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import javax.annotation.Nullable;

/**
 * A type as a statement declares it, before the default character set is applied.
 *
 * @param textChars the n of TEXT(n), which decides its size only with the character set; else 0
 */
@Internal
public record DeclaredType(
        ColumnType base, long textChars, List<Token> labels, CharsetClause encoding) {
    /** The largest row size, less the two bytes of a VARCHAR's length prefix. */
    private static final long MAX_VARCHAR_BYTES = 65533;

    DeclaredType(ColumnType base, CharsetClause encoding) {
        this(base, 0, List.of(), encoding);
    }

    DeclaredType withEncoding(CharsetClause other) {
        return new DeclaredType(base, textChars, labels, other);
    }

    ColumnType resolve(@Nullable Collation collation, LabelDecoder decoder) {
        if (!base.kind().hasLabels()) {
            return sized(collation);
        }
        List<String> texts = labels.stream().map(l -> label(l, collation, decoder)).toList();
        return new ColumnType(base.kind(), 0, 0, false, collation, texts);
    }

    /** Returns a type without labels. A string that is too long for its kind gets a larger one. */
    private ColumnType sized(@Nullable Collation collation) {
        Kind kind = base.kind();
        if (kind == Kind.VARBINARY && base.length() > MAX_VARCHAR_BYTES) {
            return ColumnType.of(Kind.BLOB, base.length(), 0);
        }
        if (!kind.isText() || collation == null) {
            return base;
        }
        long bytes = Math.max(textChars, kind == Kind.TEXT ? 0 : base.length());
        bytes *= collation.charset().maxBytes();
        boolean sized = textChars > 0 || (kind == Kind.VARCHAR && bytes > MAX_VARCHAR_BYTES);
        return (sized ? ColumnType.of(Kind.TEXT, bytes, 0) : base).withCollation(collation);
    }

    /** Returns the type that information_schema lists, which the server has already resolved. */
    public ColumnType resolveListed(@Nullable Collation collation) {
        if (!base.kind().hasLabels()) {
            return base.withCollation(collation);
        }
        // MySQL prints a label that is not UTF-8 in hexadecimal, but drops its leading zeros.
        List<String> texts =
                labels.stream()
                        .map(
                                l ->
                                        l.kind() == Token.Kind.BYTES
                                                ? ColumnType.UNKNOWN_LABEL
                                                : l.text())
                        .toList();
        return new ColumnType(
                base.kind(), 0, 0, false, collation == null ? Collation.BINARY : collation, texts);
    }

    /** Returns a type after CONVERT TO, which keeps room for as many characters as before. */
    public static ColumnType convert(ColumnType type, @Nullable Collation to) {
        Collation from = type.collation();
        if (!type.kind().isText() && !type.kind().hasLabels()) {
            return type;
        } else if (from == null || to == null) {
            throw new UnreadableStatementException("a character set is not known");
        } else if (from.charset().isBinary()) {
            return type;
        } else if (type.kind().hasLabels()) {
            // The server keeps the labels' bytes, and reads them in the new character set.
            String labels = String.join("", type.labels());
            boolean kept =
                    !labels.contains("?")
                            && CharsetCompatibility.storesAsAscii(from.charset(), labels)
                            && CharsetCompatibility.minBytes(to.charset()) == 1
                            && CharsetCompatibility.holds(to.charset(), labels)
                            && !(to.charset().isBinary() && from.charset().maxBytes() > 1);
            if (!kept && !CharsetCompatibility.sameBytes(from.charset(), to.charset())) {
                throw new UnreadableStatementException("it changes what the bytes of labels mean");
            }
            return type.withCollation(to);
        }
        long chars = type.kind() == Kind.TEXT ? type.length() / from.charset().maxBytes() : 0;
        return new DeclaredType(type.withCollation(null), chars, List.of(), CharsetClause.UNSTATED)
                .sized(to);
    }

    private static String label(Token label, @Nullable Collation collation, LabelDecoder decoder) {
        String text =
                collation == null
                        ? decoder.guess(label)
                        : decoder.decode(label, collation.charset());
        int end = text.length();
        while (!Collation.BINARY.equals(collation) && end > 0 && text.charAt(end - 1) == ' ') {
            end--;
        }
        return text.substring(0, end);
    }
}
