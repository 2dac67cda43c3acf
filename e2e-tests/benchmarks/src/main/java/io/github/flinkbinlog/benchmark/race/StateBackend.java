package io.github.flinkbinlog.benchmark.race;

import java.util.HashMap;
import java.util.Map;

/** Where a repairing job keeps its rows. */
enum StateBackend {
    ROCKSDB("RocksDB", "rocksdb"),
    HEAP("Heap", "hashmap");

    private final String title;
    private final String type;

    StateBackend(String title, String type) {
        this.title = title;
        this.type = type;
    }

    /** Flink's settings, in a map that the caller may add to. */
    Map<String, String> settings() {
        Map<String, String> settings = new HashMap<>();
        settings.put("state.backend.type", type);
        settings.put("execution.checkpointing.incremental", "true");
        // These three are what the manual asks for.
        settings.put("state.backend.rocksdb.memory.partitioned-index-filters", "true");
        settings.put("state.backend.rocksdb.use-bloom-filter", "true");
        settings.put("state.backend.rocksdb.compression.per.level", "LZ4_COMPRESSION");
        return settings;
    }

    @Override
    public String toString() {
        return title;
    }
}
