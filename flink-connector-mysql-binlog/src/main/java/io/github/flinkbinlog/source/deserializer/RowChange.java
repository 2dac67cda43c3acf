package io.github.flinkbinlog.source.deserializer;

import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * One row's change: an insert has no {@code before}, and a delete has no {@code after}.
 *
 * <p>Each image maps column names to values in the table's order, and lacks the columns that the
 * server did not log. A value is null, or has the class that belongs to its column's type:
 *
 * <ul>
 *   <li>{@code Long} for integers, YEAR and BIT, but {@code BigInteger} for BIGINT UNSIGNED and
 *       BIT(64); {@code Float}, {@code Double} and {@code BigDecimal}
 *   <li>{@code LocalDate}, {@code LocalDateTime} for DATETIME, {@code Instant} for TIMESTAMP and
 *       {@code Duration} for TIME. A date with a zero part is null, and one past the end of its
 *       month is the server's text
 *   <li>{@code String} for text, ENUM, SET, JSON, UUID and addresses
 *   <li>{@code byte[]} for binary strings, geometry and vectors
 * </ul>
 *
 * @param primaryKey the names of the primary key's columns, or none
 */
public record RowChange(
        String database,
        String table,
        List<String> primaryKey,
        @Nullable Map<String, Object> before,
        @Nullable Map<String, Object> after,
        ChangeOrigin origin) {}
