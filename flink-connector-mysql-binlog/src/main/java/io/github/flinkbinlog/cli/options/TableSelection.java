package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The tables that {@code --database} and {@code --table} select, once it is settled how each
 * pattern is read.
 *
 * @param given the options as they were typed
 * @param databases any of these must match, unless there are none
 * @param tables any of these must match, unless there are none
 */
@Internal
public record TableSelection(
        String given, List<PatternReading> databases, List<PatternReading> tables) {
    public boolean limitsNames() {
        return !databases.isEmpty() || !tables.isEmpty();
    }

    /** It accepts more than this selection where tables of several databases are named. */
    public TableFilter toFilter() {
        return new TableFilter(
                anyOf(databases.isEmpty() ? tables : databases, PatternReading::databases),
                anyOf(tables, PatternReading::tables));
    }

    private static String anyOf(
            List<PatternReading> readings, Function<PatternReading, String> part) {
        List<String> regexes = readings.stream().map(part).distinct().toList();
        if (regexes.size() <= 1) {
            return regexes.isEmpty() ? PatternReading.ANY : regexes.get(0);
        }
        return regexes.stream().collect(Collectors.joining(")|(?:", "(?:", ")"));
    }

    /** Unlike {@link #toFilter()}, this is exact, and accepts the server's own databases. */
    public Predicate<TableId> toPredicate() {
        Predicate<TableId> selected = anyMatches(databases).and(anyMatches(tables));
        Map<TableId, Boolean> known = new HashMap<>();
        return table -> known.computeIfAbsent(table, selected::test);
    }

    static Predicate<TableId> anyMatches(List<PatternReading> readings) {
        return readings.stream()
                .map(PatternReading::toPredicate)
                .reduce(Predicate::or)
                .orElse(table -> true);
    }

    public void writeTo(ByteBuilder out) {
        out.lenencString(given)
                .list(databases, TableSelection::write)
                .list(tables, TableSelection::write);
    }

    private static void write(PatternReading reading, ByteBuilder out) {
        out.lenencString(reading.databases()).lenencString(reading.tables());
    }

    public static TableSelection readFrom(ByteCursor in) {
        return new TableSelection(
                in.lenencString(), in.list(TableSelection::read), in.list(TableSelection::read));
    }

    private static PatternReading read(ByteCursor in) {
        return new PatternReading("as in the first run", in.lenencString(), in.lenencString());
    }
}
