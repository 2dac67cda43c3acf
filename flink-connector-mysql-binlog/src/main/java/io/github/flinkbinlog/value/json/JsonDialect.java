package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.Internal;

/** The two ways in which MySQL prints a JSON document. */
@Internal
public enum JsonDialect {
    /** Whole doubles look like integers, and base64 is broken by bare line feeds. */
    MYSQL_5,
    /** Whole doubles end in {@code .0}, line feeds are escaped, and opaque text is a string. */
    MYSQL_8;

    public static JsonDialect of(String serverVersion) {
        return serverVersion.startsWith("5.") ? MYSQL_5 : MYSQL_8;
    }
}
