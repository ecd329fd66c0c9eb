package org.platterfs.block.lvm;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.spi.WritableMapping;
import org.platterfs.spi.block.Slice;

/** A logical volume: segments, one after the other. */
final class LogicalVolume implements WritableMapping {
    private final NavigableMap<Long, Segment> byStart = new TreeMap<>();
    private final long size;
    private final @Nullable String readOnlyBecause;

    LogicalVolume(List<Segment> segments, @Nullable String readOnlyBecause) {
        segments.forEach(segment -> byStart.put(segment.start(), segment));
        this.size = segments.stream().mapToLong(Segment::length).sum();
        this.readOnlyBecause = readOnlyBecause;
    }

    List<Slice> stripes() {
        return byStart.values().stream()
                .flatMap(segment ->
                        segment instanceof Segment.Striped striped ? striped.stripes().stream() : Stream.empty())
                .toList();
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public Run.Data map(long offset, long wanted) throws VfsException {
        Segment segment = requireNonNull(byStart.floorEntry(offset)).getValue();
        return segment.map(offset - segment.start());
    }

    @Override
    public Placement allocate(long offset, long length) throws VfsException {
        Run.Data run = map(offset, length);
        return Placement.existing(run.device(), run.deviceOffset(), Math.min(length, run.length()));
    }

    @Override
    public @Nullable String whyReadOnly() {
        for (Segment segment : byStart.values()) {
            if (segment instanceof Segment.Unreadable unreadable) {
                return unreadable.why();
            }
        }
        return readOnlyBecause;
    }
}
