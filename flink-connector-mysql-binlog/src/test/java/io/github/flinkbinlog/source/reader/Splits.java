package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.TableKey;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;

/** Splits and settings for tests that read nothing. */
public final class Splits {
    public static final LogOffset START = LogOffset.startOf("server", "binlog.000001");

    private Splits() {}

    /** A channel's stream, at the start of the file with this number. */
    public static StreamSplit stream(String channel, int file) {
        LogOffset offset = LogOffset.startOf("server", "binlog.%06d".formatted(file));
        SchemaState none = SchemaState.empty(new TableFilter("shop", ".*"));
        return StreamSplit.last(channel, new ResumeState(offset, none, List.of()), null);
    }

    public static RangeSplit range(int number) {
        TableId table = new TableId("shop", "t" + number);
        KeyRange whole =
                new KeyRange(table, new TableKey(List.of()), null, null, List.of(), 0, 0, false);
        return new RangeSplit("default", number, START, whole);
    }

    public static RangeSplit finishedRange(int number) {
        return range(number).with(range(number).range().finished(START));
    }

    public static SourceSettings settings(Map<String, String> more) {
        Map<String, String> options =
                new HashMap<>(Map.of("database-name", "shop", "table-name", ".*"));
        if (!more.containsKey("path") && !more.containsKey("channels")) {
            options.putAll(Map.of("hostname", "127.0.0.1", "username", "cdc"));
        }
        options.putAll(more);
        return Settings.parse(options, new Configuration(), warning -> {}).source();
    }
}
