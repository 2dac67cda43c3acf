package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.List;

/**
 * A key of a table. A key that is not unique is kept only because its name affects the names that
 * the server gives to later keys.
 *
 * @param parts empty for an index of which only the name is known
 * @param hash whether MariaDB enforces it through a hidden column
 */
@Internal
public record Index(String name, Kind kind, List<Part> parts, boolean hash) {
    public static final String PRIMARY = "PRIMARY";

    /** What an index enforces. */
    public enum Kind {
        PRIMARY,
        UNIQUE,
        PLAIN
    }

    /** A column, named in lower case, or its first characters if the prefix is not zero. */
    public record Part(String column, long prefix) {
        public static final Part EXPRESSION = new Part("", 0);

        public Part {
            column = Column.key(column);
        }

        /** Drops a prefix that covers the whole column, as the server does. */
        public static Part of(Column column, long prefix) {
            boolean partial =
                    switch (column.type().kind()) {
                        case TEXT, BLOB -> true;
                        case CHAR, VARCHAR, BINARY, VARBINARY -> prefix < column.type().length();
                        default -> false;
                    };
            return new Part(column.name(), partial ? prefix : 0);
        }
    }

    public Index {
        parts = List.copyOf(parts);
    }

    public static Index on(Kind kind, List<String> columns) {
        List<Part> parts = columns.stream().map(column -> new Part(column, 0)).toList();
        return new Index(kind == Kind.PRIMARY ? PRIMARY : "", kind, parts, false);
    }

    public boolean isNamed(String other) {
        return name.equalsIgnoreCase(other);
    }

    boolean isOnColumns() {
        return !parts.isEmpty() && !parts.contains(Part.EXPRESSION);
    }

    public List<String> columns() {
        return parts.stream().map(Part::column).toList();
    }

    public Index withName(String newName) {
        return new Index(newName, kind, parts, hash);
    }

    public Index withParts(List<Part> newParts) {
        return new Index(name, kind, newParts, hash);
    }

    public Index withHash(boolean isHash) {
        return new Index(name, kind, parts, isHash);
    }
}
