package io.github.flinkbinlog.schema.conversion;

import io.github.flinkbinlog.schema.CharsetCompatibility;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.CharacterSet;
import io.github.flinkbinlog.value.charset.Collation;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Judges a change of a column's type to text, bytes, ENUM or SET. */
final class StringConversions {
    /** The length of the longest BIGINT as text. */
    private static final int INTEGER_CHARACTERS = 20;

    private static final Pattern TELLS_EMOJI_APART = Pattern.compile("_520_|_0900_|_uca");
    private static final Pattern ACCENTS = Pattern.compile("\\p{M}");
    private static final Pattern BEYOND_BASIC_PLANE = Pattern.compile("[^\\x{0}-\\x{FFFF}]");

    private StringConversions() {}

    /** Returns whether every value is sure to read the same afterwards. */
    static boolean keepsValues(ColumnType from, ColumnType to, CopyRules rules) {
        boolean strict = rules.strict();
        boolean toText = to.kind().isText();
        return switch (from.kind()) {
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT ->
                    toText && !from.zerofill() && (strict || characters(to) >= INTEGER_CHARACTERS);
            case CHAR, VARCHAR, TEXT -> toText && keepsText(from, to, rules);
            case BINARY, VARBINARY, BLOB -> keepsBytes(from, to, rules);
            case ENUM, SET ->
                    toText ? holdsLabelsAsText(from, to, strict) : keepsLabels(from, to, strict);
            case JSON -> to.kind() == Kind.TEXT && holdsJson(to, rules);
            default -> false;
        };
    }

    private static boolean keepsBytes(ColumnType from, ColumnType to, CopyRules rules) {
        if (to.kind() != Kind.VARBINARY && to.kind() != Kind.BLOB) {
            return false;
        }
        boolean betweenBlobs = from.kind() == Kind.BLOB && to.kind() == Kind.BLOB;
        return to.length() >= from.length()
                || (rules.strict() && !(betweenBlobs && rules.cutsBlobs()));
    }

    private static boolean holdsJson(ColumnType to, CopyRules rules) {
        CharacterSet target = ColumnConversion.charset(to);
        return rules.strict()
                || (isLongText(to)
                        && target != null
                        && CharsetCompatibility.isAllOfUnicode(target));
    }

    private static boolean keepsText(ColumnType from, ColumnType to, CopyRules rules) {
        boolean fromChar = from.kind() == Kind.CHAR;
        // A CHAR loses trailing spaces. Under PAD_CHAR_TO_FULL_LENGTH, it is copied with its
        // padding.
        if (to.kind() == Kind.CHAR ? !fromChar : fromChar && rules.padsChars()) {
            return false;
        }
        boolean strict = rules.strict();
        CharacterSet source = ColumnConversion.charset(from);
        CharacterSet target = ColumnConversion.charset(to);
        boolean sameBytes =
                from.kind() == to.kind()
                        && (source == null || target == null
                                ? strict
                                : CharsetCompatibility.sameBytes(source, target));
        boolean room =
                (sameBytes ? to.length() : characters(to)) >= from.length() || isLongText(to);
        // Even a strict server cuts trailing spaces off, unless it copies a VARCHAR byte for byte.
        boolean refusesToCut = strict && (fromChar || areVarcharsOfOneFormat(from, to));
        return (room || refusesToCut) && (strict || keepsCharacters(from, to));
    }

    private static boolean areVarcharsOfOneFormat(ColumnType from, ColumnType to) {
        return from.kind() == Kind.VARCHAR
                && to.kind() == Kind.VARCHAR
                && from.collation() != null
                && Objects.equals(from.collation(), to.collation())
                && hasLongPrefix(from) == hasLongPrefix(to);
    }

    /** Returns whether a VARCHAR needs two bytes to store the length of its values. */
    private static boolean hasLongPrefix(ColumnType varchar) {
        CharacterSet charset = ColumnConversion.charset(varchar);
        return varchar.length() * (charset == null ? 1 : charset.maxBytes()) > 0xff;
    }

    private static boolean isLongText(ColumnType type) {
        return type.length() > Integer.MAX_VALUE;
    }

    private static boolean keepsCharacters(ColumnType from, ColumnType to) {
        CharacterSet source = ColumnConversion.charset(from);
        CharacterSet target = ColumnConversion.charset(to);
        return source != null && target != null && CharsetCompatibility.includes(target, source);
    }

    /** Returns how many characters a type is sure to hold. */
    private static long characters(ColumnType type) {
        CharacterSet charset = ColumnConversion.charset(type);
        int width = type.kind() != Kind.TEXT ? 1 : charset == null ? 4 : charset.maxBytes();
        return type.length() / width;
    }

    private static boolean holdsLabelsAsText(ColumnType from, ColumnType to, boolean strict) {
        long longest =
                from.kind() == Kind.SET
                        ? String.join(",", from.labels()).length()
                        : from.labels().stream().mapToInt(String::length).max().orElse(0);
        return strict
                || (!from.labels().isEmpty()
                        && keepsCharacters(from, to)
                        && characters(to) >= longest);
    }

    private static boolean keepsLabels(ColumnType from, ColumnType to, boolean strict) {
        if (to.kind() != from.kind() || from.labels().isEmpty()) {
            return false;
        }
        Set<String> old = new HashSet<>(from.labels());
        List<String> kept = to.labels().stream().filter(old::contains).toList();
        List<String> lost = new ArrayList<>(from.labels());
        lost.removeAll(new HashSet<>(kept));
        // A value whose label was removed may match another label under the collation, or be read
        // as a number.
        Set<String> targets =
                to.labels().stream().map(l -> fold(l, to)).collect(Collectors.toSet());
        boolean lostSafely =
                strict
                        && kept.size() == to.labels().size()
                        && Objects.equals(from.collation(), to.collation())
                        && lost.stream()
                                .noneMatch(
                                        l ->
                                                targets.contains(fold(l, to))
                                                        || l.matches("[\\s+-]*\\d*"));
        // A SET prints its members in the order of their declaration.
        boolean ordered =
                from.kind() == Kind.ENUM
                        || kept.equals(from.labels().stream().filter(kept::contains).toList());
        // A strict server refuses labels that are equal under their collation.
        return ordered && (lost.isEmpty() || lostSafely) && (strict || !shadowsLabel(to, old));
    }

    /**
     * Returns whether one of the given labels comes after another that equals it under the
     * collation, as 'A' may equal 'a'. A value that is copied as text then turns into the first.
     */
    static boolean shadowsLabel(ColumnType type, Collection<String> labels) {
        Set<String> earlier = new HashSet<>();
        for (String label : type.labels()) {
            boolean known = !label.equals(ColumnType.UNKNOWN_LABEL);
            if (known && !earlier.add(fold(label, type)) && labels.contains(label)) {
                return true;
            }
        }
        return false;
    }

    /** sjis has two codes for a backslash, and a label with one does not match the other. */
    static boolean hasAmbiguousLabel(ColumnType type) {
        CharacterSet charset = ColumnConversion.charset(type);
        return charset != null
                && charset.name().equals("sjis")
                && type.labels().stream().anyMatch(label -> label.contains("\\"));
    }

    /** Drops what a collation may ignore: case, accents, and in older ones which emoji it is. */
    private static String fold(String label, ColumnType type) {
        Collation collation = type.collation();
        String name = collation == null ? "" : collation.name();
        if (name.equals("binary") || name.endsWith("_bin") || name.endsWith("_as_cs")) {
            return label;
        }
        String plain =
                ACCENTS.matcher(Normalizer.normalize(label, Normalizer.Form.NFKD)).replaceAll("");
        if (!TELLS_EMOJI_APART.matcher(name).find()) {
            plain = BEYOND_BASIC_PLANE.matcher(plain).replaceAll("\uFFFD");
        }
        return plain.toUpperCase(Locale.ROOT);
    }
}
