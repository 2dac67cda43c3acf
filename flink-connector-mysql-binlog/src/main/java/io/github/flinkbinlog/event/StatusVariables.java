package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The session settings that a statement ran under. Servers leave out many that are at default. */
public final class StatusVariables {
    private static final int MOST_DATABASES = 16;
    private static final int FIRST_MARIADB_CODE = 128;
    private static final int ALTER_ENDED = 4 | 8;

    private final Map<StatusVariable, Object> values = new EnumMap<>(StatusVariable.class);
    private final boolean mariaDb;

    StatusVariables(ByteCursor in, boolean mariaDb) {
        this.mariaDb = mariaDb;
        // Values have no length prefix, so nothing after an unknown code can be read.
        boolean known = true;
        while (known && in.hasRemaining()) {
            int code = in.u8();
            known = code < FIRST_MARIADB_CODE ? read(code, in) : mariaDb && readMariaDb(code, in);
        }
    }

    private boolean read(int code, ByteCursor in) {
        switch (code) {
            case 0 -> values.put(StatusVariable.FLAGS2, in.u32());
            case 1 -> values.put(StatusVariable.SQL_MODE, in.i64());
            case 2 -> {
                values.put(StatusVariable.CATALOG, in.utf8(in.u8()));
                in.skip(1);
            }
            case 3 -> {
                values.put(StatusVariable.AUTO_INCREMENT_INCREMENT, in.unsigned(2));
                values.put(StatusVariable.AUTO_INCREMENT_OFFSET, in.unsigned(2));
            }
            case 4 -> {
                values.put(StatusVariable.CHARACTER_SET_CLIENT, in.unsigned(2));
                values.put(StatusVariable.COLLATION_CONNECTION, in.unsigned(2));
                values.put(StatusVariable.COLLATION_SERVER, in.unsigned(2));
            }
            case 5 -> values.put(StatusVariable.TIME_ZONE, in.utf8(in.u8()));
            case 6 -> values.put(StatusVariable.CATALOG, in.utf8(in.u8()));
            case 7 -> values.put(StatusVariable.LC_TIME_NAMES, in.unsigned(2));
            case 8 -> values.put(StatusVariable.COLLATION_DATABASE, in.unsigned(2));
            case 9 -> values.put(StatusVariable.TABLE_MAP_FOR_UPDATE, in.i64());
            case 10 -> values.put(StatusVariable.MASTER_DATA_WRITTEN, in.u32());
            case 11 -> {
                values.put(StatusVariable.INVOKER_USER, in.utf8(in.u8()));
                values.put(StatusVariable.INVOKER_HOST, in.utf8(in.u8()));
            }
            case 12 -> readDatabases(in);
            case 13 -> values.put(StatusVariable.MICROSECONDS, in.unsigned(3));
            case 16 -> values.put(StatusVariable.EXPLICIT_DEFAULTS_FOR_TIMESTAMP, in.unsigned(1));
            case 17 -> values.put(StatusVariable.DDL_XID, in.i64());
            case 18 -> values.put(StatusVariable.DEFAULT_COLLATION_FOR_UTF8MB4, in.unsigned(2));
            case 19 -> values.put(StatusVariable.SQL_REQUIRE_PRIMARY_KEY, in.unsigned(1));
            case 20 -> values.put(StatusVariable.DEFAULT_TABLE_ENCRYPTION, in.unsigned(1));
            case 21 -> values.put(StatusVariable.ENABLE_CASCADE_TRIGGERS, in.unsigned(1));
            default -> {
                return false;
            }
        }
        return true;
    }

    private void readDatabases(ByteCursor in) {
        int count = in.u8();
        if (count <= MOST_DATABASES) {
            List<String> names = new ArrayList<>();
            while (names.size() < count) {
                names.add(in.nulTerminated());
            }
            values.put(StatusVariable.UPDATED_DATABASES, List.copyOf(names));
        }
    }

    private boolean readMariaDb(int code, ByteCursor in) {
        switch (code) {
            case 128 -> values.put(StatusVariable.MICROSECONDS, in.unsigned(3));
            case 129 -> values.put(StatusVariable.DDL_XID, in.i64());
            case 130 -> {
                long flags = in.u8();
                values.put(StatusVariable.GTID_EXTRA_FLAGS, flags);
                if ((flags & ALTER_ENDED) != 0) {
                    values.put(StatusVariable.START_ALTER_SEQUENCE, in.i64());
                }
            }
            case 131 -> {
                Map<Integer, Integer> collations = new TreeMap<>();
                for (int left = in.u8(); left > 0; left--) {
                    collations.put(in.u16(), in.u16());
                }
                values.put(
                        StatusVariable.CHARACTER_SET_COLLATIONS,
                        Collections.unmodifiableMap(collations));
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Every variable that the event carries. Numbers are {@code Long}s. */
    public Map<StatusVariable, Object> asMap() {
        return Collections.unmodifiableMap(values);
    }

    public long number(StatusVariable variable, long ifAbsent) {
        return values.get(variable) instanceof Long number ? number : ifAbsent;
    }

    /** The modes in {@code sql_mode}, in the server's order. */
    public List<String> sqlModeNames() {
        return SqlMode.names(number(StatusVariable.SQL_MODE, 0), mariaDb);
    }
}
