package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;

/** The servers' numbers for column types, as table maps and binary JSON give them. */
@Internal
public final class TypeCode {
    public static final int OLD_DECIMAL = 0;
    static final int TINY = 1;
    static final int SHORT = 2;
    public static final int LONG = 3;
    static final int FLOAT = 4;
    static final int DOUBLE = 5;
    public static final int NULL = 6;
    public static final int OLD_TIMESTAMP = 7;
    static final int LONGLONG = 8;
    static final int INT24 = 9;
    public static final int DATE = 10;
    public static final int OLD_TIME = 11;
    public static final int OLD_DATETIME = 12;
    static final int YEAR = 13;
    static final int NEWDATE = 14;
    public static final int VARCHAR = 15;
    static final int BIT = 16;
    static final int TIMESTAMP = 17;
    public static final int DATETIME = 18;
    static final int TIME = 19;
    public static final int TYPED_ARRAY = 20;
    static final int COMPRESSED_BLOB = 140;
    static final int COMPRESSED_VARCHAR = 141;
    public static final int VECTOR = 242;
    public static final int JSON = 245;
    public static final int DECIMAL = 246;
    public static final int ENUM = 247;
    public static final int SET = 248;
    static final int TINY_BLOB = 249;
    static final int MEDIUM_BLOB = 250;
    static final int LONG_BLOB = 251;
    public static final int BLOB = 252;
    public static final int VAR_STRING = 253;
    public static final int STRING = 254;
    static final int GEOMETRY = 255;

    private TypeCode() {}
}
