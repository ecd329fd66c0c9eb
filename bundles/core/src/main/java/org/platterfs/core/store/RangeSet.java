package org.platterfs.core.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A set of byte offsets, kept as ranges that neither overlap nor touch. Ends are exclusive. */
public final class RangeSet {
    private final NavigableMap<Long, Long> endByStart = new TreeMap<>();

    /** One range. */
    public record Range(long start, long end) {}

    /** Adds a range. */
    public void add(long start, long end) {
        if (start >= end) {
            return;
        }
        Map.Entry<Long, Long> before = endByStart.floorEntry(start);
        long from = before != null && before.getValue() >= start ? before.getKey() : start;
        endByStart.put(from, absorb(from, end));
    }

    /** Removes the ranges that start from one offset to another, both included, and returns the last of their ends or else {@code last}. */
    private long absorb(long first, long last) {
        long end = last;
        for (Map.Entry<Long, Long> next = endByStart.ceilingEntry(first);
                next != null && next.getKey() <= last;
                next = endByStart.higherEntry(next.getKey())) {
            end = Math.max(end, next.getValue());
            endByStart.remove(next.getKey());
        }
        return end;
    }

    /** Removes a range. */
    public void remove(long start, long end) {
        if (start >= end || endByStart.isEmpty()) {
            return;
        }
        long tailEnd = absorb(start, end - 1);
        Map.Entry<Long, Long> before = endByStart.lowerEntry(start);
        if (before != null && before.getValue() > start) {
            endByStart.put(before.getKey(), start);
            tailEnd = Math.max(tailEnd, before.getValue());
        }
        if (tailEnd > end) {
            endByStart.put(end, tailEnd);
        }
    }

    /** Returns whether the whole of a range that is not empty is in the set. */
    public boolean covers(long start, long end) {
        Map.Entry<Long, Long> before = endByStart.floorEntry(start);
        return before != null && before.getValue() >= end;
    }

    /** Returns the first part of the set that lies within a range, or null if none does. */
    public @Nullable Range firstIn(long start, long end) {
        if (start >= end || endByStart.isEmpty()) {
            return null;
        }
        Map.Entry<Long, Long> entry = endByStart.floorEntry(start);
        if (entry == null || entry.getValue() <= start) {
            entry = endByStart.higherEntry(start);
        }
        return entry == null || entry.getKey() >= end
                ? null
                : new Range(Math.max(start, entry.getKey()), Math.min(end, entry.getValue()));
    }

    /** Returns the parts of a range that are not in the set. */
    public List<Range> gapsIn(long start, long end) {
        List<Range> gaps = new ArrayList<>();
        long at = start;
        while (at < end) {
            Range next = firstIn(at, end);
            long gapEnd = next == null ? end : next.start();
            if (gapEnd > at) {
                gaps.add(new Range(at, gapEnd));
            }
            at = next == null ? end : next.end();
        }
        return gaps;
    }

    /** Returns the number of ranges. */
    public int count() {
        return endByStart.size();
    }

    /** Empties the set. */
    public void clear() {
        endByStart.clear();
    }
}
