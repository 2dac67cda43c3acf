package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Objects that the users of one key share, such as all sources of a JVM that read one server. An
 * object is made for its first user and forgotten when its last user leaves. Thread-safe.
 */
@Internal
public final class SharedByKey<K, V> {
    private final Function<K, V> create;
    private final Consumer<V> dispose;
    private final Map<K, Entry<V>> entries = new HashMap<>();

    private static final class Entry<V> {
        private final V value;
        private int users;

        private Entry(V value) {
            this.value = value;
        }
    }

    /** One user's claim on a shared object. Closing it twice does no harm. */
    public interface Share<V> extends AutoCloseable {
        V get();

        @Override
        void close();
    }

    /** For objects that hold nothing but memory. */
    public SharedByKey(Function<K, V> create) {
        this(create, value -> {});
    }

    /** Both functions run under a lock, so neither may wait for a server. */
    public SharedByKey(Function<K, V> create, Consumer<V> dispose) {
        this.create = create;
        this.dispose = dispose;
    }

    public synchronized Share<V> join(K key) {
        Entry<V> entry = entries.computeIfAbsent(key, absent -> new Entry<>(create.apply(absent)));
        entry.users++;
        return new Share<>() {
            private boolean closed;

            @Override
            public V get() {
                return entry.value;
            }

            @Override
            public void close() {
                synchronized (SharedByKey.this) {
                    if (!closed && --entry.users == 0) {
                        entries.remove(key);
                        dispose.accept(entry.value);
                    }
                    closed = true;
                }
            }
        };
    }
}
