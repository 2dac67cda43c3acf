package io.github.flinkbinlog.cli.output;

import io.github.flinkbinlog.Internal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Lays out rows in columns under their fields' names, with numbers on the right. */
@Internal
public final class TextTable {
    private TextTable() {}

    /**
     * @param rows at least one, all with the same fields in the same order
     */
    public static List<String> lines(List<Map<String, Object>> rows) {
        List<StringBuilder> lines =
                Stream.generate(StringBuilder::new).limit(rows.size() + 1L).toList();
        rows.get(0)
                .forEach(
                        (name, sample) -> {
                            List<String> cells =
                                    Stream.concat(
                                                    Stream.of(name),
                                                    rows.stream().map(row -> text(row.get(name))))
                                            .toList();
                            int width = cells.stream().mapToInt(String::length).max().orElse(0);
                            String format =
                                    "  %" + (sample instanceof Number ? "" : "-") + width + "s";
                            for (int i = 0; i < cells.size(); i++) {
                                lines.get(i).append(format.formatted(cells.get(i)));
                            }
                        });
        return lines.stream().map(line -> line.toString().stripTrailing()).toList();
    }

    private static String text(@Nullable Object value) {
        return Terminal.printable(
                value instanceof List<?> items
                        ? items.stream().map(String::valueOf).collect(Collectors.joining(", "))
                        : Objects.toString(value, "-"));
    }
}
