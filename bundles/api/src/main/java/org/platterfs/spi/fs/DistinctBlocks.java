package org.platterfs.spi.fs;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Notices when two blocks of one file lie in the same place. A directory that repeats a block can claim gigabytes in a
 * tiny image, and a scan of it would take hours. It is safe for threads.
 */
public final class DistinctBlocks {
    private final NavigableMap<Long, Range> byStart = new TreeMap<>();

    /** Blocks that follow each other both on the device and in the file. */
    private record Range(long end, long shift) {}

    /** Starts with no block. */
    public DistinctBlocks() {}

    /**
     * Notes where a block of the file is. The same block may be noted again.
     *
     * @param logical its number in the file
     * @param physical its number on the device
     * @return false if another block of the file was noted there
     */
    public synchronized boolean note(long logical, long physical) {
        long shift = physical - logical;
        Map.Entry<Long, Range> before = byStart.floorEntry(physical);
        if (before != null && physical < before.getValue().end()) {
            return before.getValue().shift() == shift;
        }
        boolean joins = before != null && before.getValue().equals(new Range(physical, shift));
        byStart.put(before != null && joins ? before.getKey() : physical, new Range(physical + 1, shift));
        return true;
    }
}
