package io.github.flinkbinlog.benchmark;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Markdown table, printed a line at a time. */
public final class Report {
    public Report(String title, String... headings) {
        System.out.printf("%n### %s%n%n", title);
        row((Object[]) headings);
        System.out.println("|---" + "|--:".repeat(headings.length - 1) + "|");
    }

    public void row(Object... cells) {
        System.out.println(
                Stream.of(cells).map(Report::text).collect(Collectors.joining(" | ", "| ", " |")));
    }

    public static String times(double ratio) {
        return text(ratio) + "×";
    }

    static String text(Object cell) {
        if (!(cell instanceof Number number)) {
            return cell.toString();
        }
        double size = Math.abs(number.doubleValue());
        int decimals = !(cell instanceof Double) || size >= 100 ? 0 : size >= 10 ? 1 : 2;
        return String.format(Locale.ROOT, "%,." + decimals + "f", number.doubleValue());
    }
}
