package io.github.flinkbinlog.e2e.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.types.RowKind;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each rule of the fold can fail. */
class FoldedRowsTest {
    @ParameterizedTest
    @CsvSource({
        "+I t 1 5 0, whose key stands",
        "-D t 2 0 0, does not stand",
        "-U t 1 6 0, does not stand",
        "-D t 1 5 9, does not stand",
        "-U t 1 5 0;+U t 1 7 0, does not follow",
        "-U t 1 5 0;+I t 2 0 0, parts",
        "+U t 2 0 0, parts",
        "+I ledger 1 0 0;+I ledger 3 0 0, comes before"
    })
    void onlyTheLastRecordBreaksARule(String records, String violation) {
        FoldedRows rows = new FoldedRows(List.of("t 1 5 0", "ledger 0 0 0"), true);
        List<String> verdicts = Stream.of(records.split(";")).map(r -> apply(rows, r)).toList();

        assertThat(verdicts.subList(0, verdicts.size() - 1)).allMatch(String::isEmpty);
        assertThat(verdicts).last().asString().contains(violation);
    }

    private static String apply(FoldedRows rows, String record) {
        RowKind kind =
                Arrays.stream(RowKind.values())
                        .filter(candidate -> record.startsWith(candidate.shortString()))
                        .findFirst()
                        .orElseThrow();
        return rows.apply(kind, FoldedRows.Row.parse(record.substring(3)), false).orElse("");
    }
}
