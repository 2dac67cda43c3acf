package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.EventType;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Reads the value of {@code --type}. */
@Internal
public record EventTypes(Set<EventType> types) {
    /** A code is one type. A name also stands for the forms that other servers log it in. */
    public static EventTypes parse(String text) {
        String name =
                text.strip()
                        .toUpperCase(Locale.ROOT)
                        .replace('-', '_')
                        .replaceFirst("(_LOG)?_EVENT", "");
        Set<EventType> types = EnumSet.noneOf(EventType.class);
        for (EventType type : EventType.values()) {
            if (type.name().equals(name)
                    || String.valueOf(type.code()).equals(name)
                    || otherNames(type).contains(name)) {
                types.add(type);
            }
        }
        if (types.isEmpty()) {
            throw new BinlogException(
                    "'" + text + "' is not one of " + List.of(EventType.values()));
        }
        return new EventTypes(types);
    }

    private static List<String> otherNames(EventType type) {
        return switch (type) {
            case MARIADB_GTID, GTID_TAGGED -> List.of("GTID");
            case MARIADB_GTID_LIST -> List.of("GTID_LIST", "PREVIOUS_GTIDS");
            case ANNOTATE_ROWS -> List.of("ROWS_QUERY");
            default -> List.of(type.name().replaceAll("^(PRE_GA|PARTIAL)_|_COMPRESSED|_V\\d$", ""));
        };
    }
}
