package io.github.flinkbinlog.cli.events;

import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** Names a record's components for JSON, so that the tool and the Java API have one vocabulary. */
final class Fields {
    private static final ClassValue<Map<String, Method>> ACCESSORS =
            new ClassValue<>() {
                @Override
                protected Map<String, Method> computeValue(Class<?> type) {
                    Map<String, Method> accessors = new LinkedHashMap<>();
                    for (RecordComponent part : type.getRecordComponents()) {
                        String name = part.getName().replaceAll("[A-Z]", "_$0");
                        accessors.put(name.toLowerCase(Locale.ROOT), part.getAccessor());
                    }
                    return accessors;
                }
            };

    private Fields() {}

    static Map<String, Object> of(Record record) {
        Map<String, Object> fields = new LinkedHashMap<>();
        ACCESSORS
                .get(record.getClass())
                .forEach(
                        (name, accessor) -> {
                            try {
                                fields.put(name, accessor.invoke(record));
                            } catch (ReflectiveOperationException e) {
                                throw new IllegalStateException("The record is not public", e);
                            }
                        });
        return fields;
    }

    /** Removes the fields that were not logged, which are null or -1. */
    static Map<String, Object> logged(Map<String, Object> fields) {
        fields.values()
                .removeIf(
                        value ->
                                value == null
                                        || (value instanceof Number number
                                                && number.longValue() == -1));
        return fields;
    }

    /**
     * Shows negative longs as unsigned, since the binlog has no negative numbers outside its rows.
     */
    static Map<String, Object> unsigned(Map<String, Object> fields) {
        fields.replaceAll(
                (name, value) ->
                        value instanceof Long bits && bits < 0
                                ? new BigInteger(Long.toUnsignedString(bits))
                                : value);
        return fields;
    }
}
