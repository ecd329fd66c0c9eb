package org.platterfs.fs.ext;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * For a large directory without an index: the blocks in which a name may be. It is a hash table of bare numbers that
 * never forgets, since a block that no longer has the name only costs a search.
 */
final class NameTable {
    private static final int MAX_SLOTS = 1 << 21;

    /** Only names that were made to collide lie further from their place, and they would take quadratic time. */
    private static final int MAX_PROBES = 2000;

    /** A name's hash in the high half, and its block plus one in the low half. */
    private long[] slots = new long[1024];

    private int used;

    /** Returns false if the table has become too large or too crowded, and is of no further use. */
    boolean add(byte[] name, long block) {
        if (used >= slots.length / 4 * 3) {
            if (slots.length == MAX_SLOTS) {
                return false;
            }
            long[] old = slots;
            slots = new long[2 * old.length];
            used = 0;
            Arrays.stream(old).filter(slot -> slot != 0).forEach(this::put);
        }
        return put((long) hash(name) << 32 | (block + 1)) <= MAX_PROBES;
    }

    List<Long> blocksOf(byte[] name) {
        int hash = hash(name);
        List<Long> blocks = new ArrayList<>(1);
        for (int i = hash & (slots.length - 1); slots[i] != 0; i = (i + 1) & (slots.length - 1)) {
            if ((int) (slots[i] >>> 32) == hash) {
                blocks.add((slots[i] & 0xFFFFFFFFL) - 1);
            }
        }
        return blocks;
    }

    /** Returns how many slots it passed over. */
    private int put(long slot) {
        int probes = 0;
        int i = (int) (slot >>> 32) & (slots.length - 1);
        while (slots[i] != 0 && slots[i] != slot) {
            probes++;
            i = (i + 1) & (slots.length - 1);
        }
        used += slots[i] == 0 ? 1 : 0;
        slots[i] = slot;
        return probes;
    }

    private static int hash(byte[] name) {
        int hash = Crc.crc32c(~0, ByteBuffer.wrap(name), 0, name.length) * 0x9E3779B1;
        return hash ^ hash >>> 15;
    }
}
