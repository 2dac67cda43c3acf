package io.github.flinkbinlog.examples;

import io.github.flinkbinlog.testing.FlinkCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.table.api.TableEnvironment;

/** A SQL file that has been run up to its last statement, which starts the job. */
record SqlScript(TableEnvironment tables, String lastStatement) {
    private static final Path FOLDER = Path.of("examples", "sql");

    // SET belongs to the SQL client; a TableEnvironment does not take it.
    private static final Pattern SET = Pattern.compile("SET '(.*)' = '(.*)'");

    static SqlScript prepare(String file, Map<String, String> replacements) throws IOException {
        String text = Files.readString(FOLDER.resolve(file)).replaceAll("(?m)^--.*", "");
        for (var replacement : replacements.entrySet()) {
            text = text.replace(replacement.getKey(), replacement.getValue());
        }
        Map<String, String> settings = new HashMap<>();
        List<String> statements = new ArrayList<>();
        for (String statement : text.strip().split(";(\\s+|$)")) {
            Matcher set = SET.matcher(statement);
            if (set.matches()) {
                settings.put(set.group(1), set.group(2));
            } else {
                statements.add(statement);
            }
        }
        TableEnvironment tables = FlinkCluster.tables(settings);
        String last = statements.remove(statements.size() - 1);
        statements.forEach(tables::executeSql);
        return new SqlScript(tables, last);
    }
}
