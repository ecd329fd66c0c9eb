package org.platterfs.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.platterfs.spi.BoundedCache;

/** The caches that all devices of one core share. */
public final class Caches {
    final BlockCache blocks = new BlockCache();
    final UnitCache units = new UnitCache();
    private final AtomicLong numbers = new AtomicLong();

    /** Returns a number that no cache has any entry for. */
    long nextNumber() {
        return numbers.incrementAndGet();
    }

    /** Makes a cache for one driver's own objects. */
    public static <K, V> BoundedCache<K, V> bounded(int maxEntries) {
        Expendable<Cache<K, V>> cache = new Expendable<>(() -> Caffeine.newBuilder()
                .maximumSize(maxEntries)
                .executor(Runnable::run)
                .build());
        return new BoundedCache<>() {
            @Override
            public V get(K key, Loader<? super K, ? extends V> loader) throws IOException {
                V value = cache.get().getIfPresent(key);
                if (value == null) {
                    value = loader.load(key);
                    cache.get().put(key, value);
                }
                return value;
            }

            @Override
            public void put(K key, V value) {
                cache.get().put(key, value);
            }

            @Override
            public void invalidate(K key) {
                cache.get().invalidate(key);
            }
        };
    }
}
