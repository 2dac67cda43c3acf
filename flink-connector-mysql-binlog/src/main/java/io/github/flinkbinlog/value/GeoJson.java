package io.github.flinkbinlog.value;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.util.List;

/** Appends a geometry cell in Flink CDC's form of GeoJSON. */
@Internal
public final class GeoJson {
    /** How deeply geometry collections may be nested. */
    static final int MAX_DEPTH = 200;

    private static final List<String> TYPES =
            List.of(
                    "Point",
                    "LineString",
                    "Polygon",
                    "MultiPoint",
                    "MultiLineString",
                    "MultiPolygon",
                    "GeometryCollection");
    private static final int POINT = 1;
    private static final int LINE = 2;
    private static final int POLYGON = 3;
    private static final int COLLECTION = 7;

    private final ByteCursor in;
    private final ByteBuilder out;
    private boolean bigEndian;

    private GeoJson(ByteCursor in, ByteBuilder out) {
        this.in = in;
        this.out = out;
    }

    /**
     * The cell is an SRID and well-known binary. The empty cell that non-strict modes store is JSON
     * null.
     */
    public static void write(byte[] cell, int offset, int length, ByteBuilder out) {
        if (length == 0) {
            out.utf8("null");
            return;
        }
        var in = new ByteCursor(cell, offset, length);
        long srid = in.u32();
        var writer = new GeoJson(in, out);
        int type = writer.header();
        out.u8('{');
        writer.member(type, 0);
        out.utf8(",\"type\":\"" + TYPES.get(type - 1) + "\",\"srid\":" + srid + "}");
    }

    private void member(int type, int depth) {
        out.utf8(type == COLLECTION ? "\"geometries\":" : "\"coordinates\":");
        body(type, depth);
    }

    private void body(int type, int depth) {
        if (depth > MAX_DEPTH) {
            throw new BinlogException(
                    "A geometry nests more than "
                            + MAX_DEPTH
                            + " collections. Declare it as BYTES.");
        }
        out.u8('[');
        if (type == POINT) {
            coordinate();
            out.u8(',');
            coordinate();
        } else {
            int count = in.requireRemaining(number(4));
            for (int i = 0; i < count; i++) {
                if (i > 0) {
                    out.u8(',');
                }
                element(type, depth);
            }
        }
        out.u8(']');
    }

    private void element(int outer, int depth) {
        if (outer == LINE || outer == POLYGON) {
            body(outer - 1, depth);
            return;
        }
        int type = header();
        if (outer == COLLECTION) {
            out.utf8("{\"type\":\"" + TYPES.get(type - 1) + "\",");
            member(type, depth + 1);
            out.u8('}');
        } else if (type == outer - POLYGON) {
            body(type, depth);
        } else {
            throw new CorruptDataException(
                    "a " + TYPES.get(outer - 1) + " holds a " + TYPES.get(type - 1));
        }
    }

    private int header() {
        bigEndian = in.u8() == 0;
        long type = number(4);
        if (type < POINT || type > COLLECTION) {
            throw new CorruptDataException("geometry type " + type + " is not known");
        }
        return (int) type;
    }

    private void coordinate() {
        double value = Double.longBitsToDouble(number(8));
        out.utf8(Double.isFinite(value) ? FloatText.ofDouble(value) : "null");
    }

    private long number(int width) {
        return bigEndian ? in.bigEndian(width) : in.unsigned(width);
    }
}
