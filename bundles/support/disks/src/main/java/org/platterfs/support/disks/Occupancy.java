package org.platterfs.support.disks;

import java.io.IOException;
import java.util.BitSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;

/**
 * What a container's tables say lies in its file. A driver claims every part before its first write: where two overlap, a
 * write to one would destroy the other, and where one reaches past the end, new blocks would be put on top of it.
 */
public final class Occupancy {
    /** Keeps the bitmap within 32 MiB. */
    private static final long MAX_UNITS = 1 << 28;
    /** More than the blocks of the largest VHD, none of which is aligned. */
    private static final int MAX_RANGES = 1_200_000;

    private final String format;
    private final long fileBytes;
    private final long unitBytes;
    private final BitSet units = new BitSet();
    private final NavigableMap<Long, Long> endByStart = new TreeMap<>();

    /**
     * Starts with nothing claimed.
     *
     * @param format for messages
     * @param unitBytes the usual size and alignment of a part, which then takes only a bit of memory
     */
    public Occupancy(String format, long fileBytes, long unitBytes) {
        this.format = format;
        this.fileBytes = fileBytes;
        this.unitBytes = unitBytes;
    }

    /** Starts with nothing claimed, for a few parts of any size that may reach past the end. */
    public Occupancy(String format) {
        this(format, Long.MAX_VALUE, Long.MAX_VALUE);
    }

    /** Notes a part, such as {@code "a block"}, having checked that it lies within the file and on no other part. */
    public void claim(String what, long start, long bytes) throws IOException {
        if (bytes == 0) {
            return;
        } else if (start < 0 || bytes < 0 || bytes > fileBytes - start) {
            throw new CorruptException(format + ": the file is truncated in " + what + " at byte " + start);
        }
        long end = start + bytes;
        if (isTaken(start, end)) {
            throw new CorruptException(
                    format + ": " + what + " at byte " + start + " overlaps another part of the image");
        } else if (start % unitBytes == 0 && end % unitBytes == 0 && end / unitBytes <= MAX_UNITS) {
            units.set((int) (start / unitBytes), (int) (end / unitBytes));
        } else {
            addRange(start, end);
        }
    }

    private boolean isTaken(long start, long end) {
        for (long unit = start / unitBytes; unit < units.length() && unit * unitBytes < end; unit++) {
            if (units.get((int) unit)) {
                return true;
            }
        }
        Map.Entry<Long, Long> before = endByStart.lowerEntry(end);
        return before != null && before.getValue() > start;
    }

    private void addRange(long start, long end) throws UnsupportedFeatureException {
        Map.Entry<Long, Long> before = endByStart.lowerEntry(start);
        Long endOfNext = endByStart.remove(end);
        endByStart.put(
                before != null && before.getValue() == start ? before.getKey() : start,
                endOfNext == null ? end : endOfNext);
        if (endByStart.size() > MAX_RANGES) {
            throw new UnsupportedFeatureException(
                    format + ": writing to a file with more than 1,200,000 parts that are not aligned");
        }
    }
}
