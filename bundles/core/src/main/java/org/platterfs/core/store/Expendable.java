package org.platterfs.core.store;

import java.lang.ref.SoftReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache that the collector takes whole before the heap runs out. A count of entries does not bound memory: what a
 * driver keeps for one file is small in a real image, and can be megabytes in a crafted one.
 */
public final class Expendable<T> {
    private final Supplier<T> empty;
    private volatile SoftReference<@Nullable T> held = new SoftReference<>(null);

    /** Takes the way to make the cache, at first and after each loss. */
    public Expendable(Supplier<T> empty) {
        this.empty = empty;
    }

    /** Returns the cache. The caller must not hold it while a driver runs. */
    public T get() {
        T cache = held.get();
        return cache != null ? cache : renew();
    }

    private synchronized T renew() {
        T cache = held.get();
        if (cache == null) {
            cache = empty.get();
            held = new SoftReference<>(cache);
        }
        return cache;
    }
}
