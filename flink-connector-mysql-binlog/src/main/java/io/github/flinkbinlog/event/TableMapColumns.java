package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.event.TableMapEvent.Column;
import io.github.flinkbinlog.event.TableMapEvent.KeyPart;
import io.github.flinkbinlog.value.LoggedType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * Reads a table map's column types and its optional metadata. Each metadata list has entries only
 * for the columns that it applies to.
 */
final class TableMapColumns {
    private static final int SIGNEDNESS = 1;
    private static final int DEFAULT_CHARSET = 2;
    private static final int COLUMN_CHARSET = 3;
    private static final int COLUMN_NAME = 4;
    private static final int SET_LABELS = 5;
    private static final int ENUM_LABELS = 6;
    private static final int GEOMETRY_TYPE = 7;
    private static final int SIMPLE_PRIMARY_KEY = 8;
    private static final int PRIMARY_KEY_WITH_PREFIX = 9;
    private static final int LABEL_DEFAULT_CHARSET = 10;
    private static final int LABEL_COLUMN_CHARSET = 11;
    private static final int VISIBILITY = 12;
    private static final int VECTOR_DIMENSIONS = 13;

    private final List<Draft> drafts = new ArrayList<>();
    private final List<KeyPart> primaryKey = new ArrayList<>();
    private final List<Column> columns;

    TableMapColumns(ByteCursor in, boolean mariaDb) {
        ByteCursor codes = in.slice(in.lenenc());
        ByteCursor metadata = in.slice(in.lenenc());
        BitSet nullable = BitSet.valueOf(in.bytes((codes.remaining() + 7L) / 8));
        while (codes.hasRemaining()) {
            drafts.add(
                    new Draft(LoggedType.read(codes.u8(), metadata), nullable.get(drafts.size())));
        }
        while (in.hasRemaining()) {
            readList(in.u8(), in.slice(in.lenenc()), mariaDb);
        }
        columns = drafts.stream().map(Draft::toColumn).toList();
    }

    List<Column> columns() {
        return columns;
    }

    List<KeyPart> primaryKey() {
        return Collections.unmodifiableList(primaryKey);
    }

    private void readList(int kind, ByteCursor in, boolean mariaDb) {
        Predicate<LoggedType> text = type -> type.hasCharset(mariaDb);
        Predicate<LoggedType> labelled = type -> type.isEnum() || type.isSet();
        switch (kind) {
            case SIGNEDNESS ->
                    readBits(in, those(LoggedType::hasSignedness), (c, b) -> c.unsigned = b);
            case VISIBILITY -> readBits(in, drafts, (c, b) -> c.visible = b);
            case DEFAULT_CHARSET -> readDefaultCollation(in, those(text));
            case LABEL_DEFAULT_CHARSET -> readDefaultCollation(in, those(labelled));
            case COLUMN_CHARSET -> those(text).forEach(c -> c.collationId = number(in));
            case LABEL_COLUMN_CHARSET -> those(labelled).forEach(c -> c.collationId = number(in));
            case COLUMN_NAME -> drafts.forEach(c -> c.name = in.lenencString());
            case SET_LABELS -> those(LoggedType::isSet).forEach(c -> c.labels = labels(in));
            case ENUM_LABELS -> those(LoggedType::isEnum).forEach(c -> c.labels = labels(in));
            case GEOMETRY_TYPE ->
                    those(LoggedType::isGeometry).forEach(c -> c.geometryType = number(in));
            case VECTOR_DIMENSIONS ->
                    those(LoggedType::isVector).forEach(c -> c.dimensions = number(in));
            case SIMPLE_PRIMARY_KEY, PRIMARY_KEY_WITH_PREFIX -> {
                while (in.hasRemaining()) {
                    int column = index(in, drafts);
                    primaryKey.add(
                            new KeyPart(column, kind == SIMPLE_PRIMARY_KEY ? 0 : number(in)));
                }
            }
            default -> in.skip(in.remaining());
        }
        if (in.hasRemaining()) {
            throw new CorruptDataException(
                    "its optional list "
                            + kind
                            + " has more entries than the table has such columns");
        }
    }

    private List<Draft> those(Predicate<LoggedType> counted) {
        return drafts.stream().filter(column -> counted.test(column.type)).toList();
    }

    /** Unlike the other bitmaps in a log, these start at the high bit. */
    private static void readBits(
            ByteCursor in, List<Draft> columns, BiConsumer<Draft, Boolean> to) {
        byte[] bits = in.bytes((columns.size() + 7) / 8);
        for (int i = 0; i < columns.size(); i++) {
            to.accept(columns.get(i), (bits[i / 8] & (0x80 >> (i % 8))) != 0);
        }
    }

    private static void readDefaultCollation(ByteCursor in, List<Draft> columns) {
        int usual = number(in);
        columns.forEach(column -> column.collationId = usual);
        while (in.hasRemaining()) {
            columns.get(index(in, columns)).collationId = number(in);
        }
    }

    private static List<byte[]> labels(ByteCursor in) {
        List<byte[]> labels = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            labels.add(in.lenencBytes());
        }
        return labels;
    }

    private static int index(ByteCursor in, List<Draft> columns) {
        int index = number(in);
        if (index >= columns.size()) {
            throw new CorruptDataException("it names column " + index + " of " + columns.size());
        }
        return index;
    }

    private static int number(ByteCursor in) {
        long number = in.lenenc();
        if (number < 0 || number > Integer.MAX_VALUE) {
            throw new CorruptDataException("its optional metadata holds the number " + number);
        }
        return (int) number;
    }

    /** A column that is being built from the metadata lists. */
    private static final class Draft {
        final LoggedType type;
        final boolean nullable;
        @Nullable String name;
        @Nullable Boolean unsigned;
        @Nullable Boolean visible;
        @Nullable List<byte[]> labels;
        int collationId = -1;
        int geometryType = -1;
        int dimensions = -1;

        Draft(LoggedType type, boolean nullable) {
            this.type = type;
            this.nullable = nullable;
        }

        Column toColumn() {
            List<String> texts =
                    labels == null
                            ? null
                            : labels.stream().map(LoggedText.charset(collationId)::decode).toList();
            return new Column(
                    type.code(),
                    type.metadata(),
                    nullable,
                    name,
                    unsigned,
                    collationId,
                    texts,
                    geometryType,
                    dimensions,
                    visible);
        }
    }
}
