package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.TypeCode;
import java.util.HexFormat;
import java.util.List;

/** The images of a partial update of a table with one JSON column, as MySQL 8.0.31 logged them. */
public final class PartialUpdate {
    public static final byte[] DOCUMENT =
            HexFormat.of()
                    .parseHex(
                            "000700b10035000100360001003700010038000100390001003a0001003b0008"
                                    + "000243000f6d000f7100007a000f99000fa3000cad006162646f74756f646420"
                                    + "226b657906002a000501000716000b1a000400000401000a220090eefeff0000"
                                    + "000000000040ffffffffffffffff0f02beeff6070b027ffffffccd01001f000b"
                                    + "0001000c0c00701261206c6f6e6720656e6f75676820746578740c0800000046"
                                    + "4106ac190b080000007defffffff03c3a90a");
    public static final byte[] DIFFS =
            HexFormat.of()
                    .parseHex(
                            "0009242e615b6c6173745d03050700000d242e226f6464205c226b657922030c"
                                    + "017a0103242e630802010007000501000005242e6f2e70030c01780206242e61"
                                    + "5b315d");

    /** What SELECT gave before and after the update. */
    public static final String BEFORE =
            "{\"a\": [1, -70000, 2.0, null, true, 18446744073709551615], \"b\": \"base64:type15:vu8=\","
                    + " \"d\": -3.50, \"o\": {\"p\": \"a long enough text\"},"
                    + " \"t\": \"2022-02-03 04:05:06.000000\", \"u\": \"-01:02:03.000000\","
                    + " \"odd \\\"key\": \"é\\n\"}";

    public static final String AFTER =
            "{\"a\": [1, 2.0, null, true, 7], \"b\": \"base64:type15:vu8=\", \"c\": [1], \"d\": -3.50,"
                    + " \"o\": {\"p\": \"x\"}, \"t\": \"2022-02-03 04:05:06.000000\","
                    + " \"u\": \"-01:02:03.000000\", \"odd \\\"key\": \"z\"}";

    public static final ColumnType JSON = ColumnType.of(ColumnType.Kind.JSON);

    private PartialUpdate() {}

    public static LoggedRow row(String serverVersion) {
        return new LoggedRow(
                List.of(new LoggedType(TypeCode.JSON, 4)), List.of(JSON), serverVersion);
    }

    public static LoggedRow whole(byte[] document, String serverVersion) {
        LoggedRow row = row(serverVersion);
        row.next(
                new ByteCursor(
                        new ByteBuilder()
                                .u8(0)
                                .i32(document.length)
                                .bytes(document)
                                .toByteArray()));
        return row;
    }

    public static LoggedRow edited(LoggedRow before, byte[] diffs) {
        LoggedRow row = row("8.0.31");
        byte[] image =
                new ByteBuilder().u8(1).u8(1).u8(0).i32(diffs.length).bytes(diffs).toByteArray();
        row.nextPartial(new ByteCursor(image), before);
        return row;
    }
}
