package org.platterfs.core.store;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.spi.Run;

/**
 * The decoded units of all devices. Caffeine would turn a large new unit away until it had been asked for often, and a stream
 * of small reads would decode it again each time. So here every new unit is kept, but only among the latest few: a copy needs
 * most units for a moment, and keeping them longer has the garbage collector move each of them. One that is wanted again after
 * that is kept as long as there is room.
 */
final class UnitCache {
    static final int MAX_NEW = Math.max(16, 4 * Runtime.getRuntime().availableProcessors());

    private static final long MAX_BYTES = 32L << 20;
    private static final int MAX_DROPPED = 16_384;
    private static final int ENTRY_OVERHEAD_BYTES = 128;

    /** Both have the least recently used first. */
    private final Map<Key, Slot> fresh = new LinkedHashMap<>(64, 0.75f, true);

    private final Map<Key, Slot> proven = new LinkedHashMap<>(64, 0.75f, true);
    private final Set<Key> dropped = new LinkedHashSet<>();
    private long bytes;

    private record Key(long content, long offset, long length) {
        @Override
        public int hashCode() {
            return Long.hashCode(content * 0x9E3779B97F4A7C15L + offset);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key && key.content == content && key.offset == offset && key.length == length;
        }
    }

    private static final class Slot {
        private final Map<Key, Slot> home;
        private byte @Nullable [] decoded;
        private long weight;

        Slot(Map<Key, Slot> home) {
            this.home = home;
        }
    }

    /** Returns a decoded unit. Threads that want the same one wait for the first instead of decoding it too. */
    byte[] get(long content, Run.Encoded unit) throws IOException {
        Key key = new Key(content, unit.deviceOffset(), unit.encodedLength());
        Slot slot = slotOf(key);
        synchronized (slot) {
            if (slot.decoded == null) {
                try {
                    slot.decoded = unit.decoder().decode();
                } finally {
                    weigh(key, slot);
                }
            }
            return slot.decoded;
        }
    }

    private synchronized Slot slotOf(Key key) {
        Slot slot = fresh.get(key);
        slot = slot == null ? proven.get(key) : slot;
        if (slot == null) {
            slot = new Slot(dropped.remove(key) ? proven : fresh);
            slot.home.put(key, slot);
        }
        return slot;
    }

    private synchronized void weigh(Key key, Slot slot) {
        if (slot.decoded == null) {
            slot.home.remove(key, slot);
        } else if (slot.home.get(key) == slot) {
            slot.weight = (long) slot.decoded.length + ENTRY_OVERHEAD_BYTES;
            bytes += slot.weight;
            while (fresh.size() > MAX_NEW) {
                dropOldest(fresh);
            }
            while (bytes > MAX_BYTES && fresh.size() + proven.size() > 1) {
                dropOldest(proven.size() > (slot.home == proven ? 1 : 0) ? proven : fresh);
            }
        }
    }

    private void dropOldest(Map<Key, Slot> from) {
        Map.Entry<Key, Slot> oldest = from.entrySet().iterator().next();
        bytes -= oldest.getValue().weight;
        dropped.add(oldest.getKey());
        from.remove(oldest.getKey());
        if (dropped.size() > MAX_DROPPED) {
            Iterator<Key> keys = dropped.iterator();
            keys.next();
            keys.remove();
        }
    }
}
