package io.github.flinkbinlog.change.start;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import java.util.List;
import org.junit.jupiter.api.Test;

class FileSpanTest {
    private static final FilePosition NEXT_FILE = new FilePosition("binlog.000002", 4);

    @Test
    void whatOthersCoverIsLeftOut() {
        FileSpan toFileEnd = new FileSpan(at(100), NEXT_FILE, 1000);

        List<FileSpan> rest =
                toFileEnd.without(
                        List.of(span(500, 600), span(4, 50), span(80, 200), span(200, 300)));

        assertThat(rest).containsExactly(span(300, 500), new FileSpan(at(600), NEXT_FILE, 1000));
        assertThat(FileSpan.bytes(rest)).isEqualTo(600);
        assertThat(span(100, 200).without(List.of(toFileEnd))).isEmpty();
        assertThat(span(4, 100).without(List.of(toFileEnd))).containsExactly(span(4, 100));
    }

    @Test
    void aRunEndsAtAGapOrOnceItIsLargeEnough() {
        List<FileSpan> spans = List.of(span(4, 50), span(50, 200), span(200, 210), span(220, 230));

        assertThat(FileSpan.inRuns(spans, 100))
                .containsExactly(spans.subList(0, 2), spans.subList(2, 3), spans.subList(3, 4));
    }

    private static FileSpan span(long from, long until) {
        return new FileSpan(at(from), at(until), 1000);
    }

    private static FilePosition at(long position) {
        return new FilePosition("binlog.000001", position);
    }
}
