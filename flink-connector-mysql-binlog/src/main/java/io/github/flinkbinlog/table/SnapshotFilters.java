package io.github.flinkbinlog.table;

import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.PushedFilter;
import io.github.flinkbinlog.source.config.PushedFilter.Operator;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.row.OutputField;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.table.expressions.CallExpression;
import org.apache.flink.table.expressions.FieldReferenceExpression;
import org.apache.flink.table.expressions.ResolvedExpression;
import org.apache.flink.table.expressions.ValueLiteralExpression;
import org.apache.flink.table.functions.BuiltInFunctionDefinitions;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/**
 * Finds the filters that can be pushed into the snapshot's SELECT. Text is left out, because the
 * server compares it by collation and Flink does not.
 */
final class SnapshotFilters {
    private static final Map<FunctionDefinition, Operator> OPERATORS =
            Map.of(
                    BuiltInFunctionDefinitions.EQUALS, Operator.EQUAL,
                    BuiltInFunctionDefinitions.NOT_EQUALS, Operator.NOT_EQUAL,
                    BuiltInFunctionDefinitions.LESS_THAN, Operator.LESS,
                    BuiltInFunctionDefinitions.LESS_THAN_OR_EQUAL, Operator.LESS_OR_EQUAL,
                    BuiltInFunctionDefinitions.GREATER_THAN, Operator.GREATER,
                    BuiltInFunctionDefinitions.GREATER_THAN_OR_EQUAL, Operator.GREATER_OR_EQUAL);

    private SnapshotFilters() {}

    /**
     * Scans with different filters cannot share a source. That is a loss where there is no
     * snapshot, and uses up ids where the user has given a range of server ids.
     */
    static boolean areWorthwhile(SourceSettings settings) {
        return settings.channels().stream()
                        .anyMatch(channel -> channel.snapshot() != ChannelSettings.Snapshot.NONE)
                && settings.channels().stream()
                        .map(ChannelSettings::server)
                        .noneMatch(server -> server != null && server.serverId() != null);
    }

    static Optional<PushedFilter> comparisonOf(
            ResolvedExpression filter, List<OutputField.Physical> declared) {
        if (!(filter instanceof CallExpression call)) {
            return Optional.empty();
        }
        Operator operator = OPERATORS.get(call.getFunctionDefinition());
        if (operator == null) {
            return Optional.empty();
        }
        List<ResolvedExpression> sides = call.getResolvedChildren();
        return compare(sides.get(0), operator, sides.get(1))
                .or(() -> compare(sides.get(1), operator.mirrored(), sides.get(0)))
                .filter(
                        found ->
                                declared.stream()
                                        .anyMatch(field -> field.name().equals(found.column())));
    }

    private static Optional<PushedFilter> compare(
            ResolvedExpression left, Operator operator, ResolvedExpression right) {
        if (!(left instanceof FieldReferenceExpression field
                && right instanceof ValueLiteralExpression literal)) {
            return Optional.empty();
        }
        LogicalType fieldType = field.getOutputDataType().getLogicalType();
        LogicalType literalType = literal.getOutputDataType().getLogicalType();
        if (fieldType.is(LogicalTypeFamily.EXACT_NUMERIC)
                && literalType.is(LogicalTypeFamily.EXACT_NUMERIC)) {
            return literal.getValueAs(Number.class)
                    .map(
                            number ->
                                    PushedFilter.of(
                                            field.getName(),
                                            operator,
                                            new BigDecimal(number.toString())));
        } else if (fieldType.is(LogicalTypeRoot.DATE) && literalType.is(LogicalTypeRoot.DATE)) {
            return literal.getValueAs(LocalDate.class)
                    .filter(date -> date.getYear() >= 1 && date.getYear() <= 9999)
                    .map(date -> PushedFilter.of(field.getName(), operator, date));
        }
        return Optional.empty();
    }
}
