package org.platterfs.block.vmdk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.spi.WritableMapping;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.support.disks.Parents;

/** An open disk: its extents, one after the other. */
final class VmdkDisk implements Layer, WritableMapping {
    private final Device file;
    private final Descriptor descriptor;
    private final @Nullable Device parent;
    private final DriverContext context;
    private final NavigableMap<Long, Part> parts = new TreeMap<>();
    private long size;
    private boolean modified;

    private record Part(DiskExtent extent, long start, long end) {}

    VmdkDisk(Device file, Descriptor descriptor, @Nullable Device parent, DriverContext context) {
        this.file = file;
        this.descriptor = descriptor;
        this.parent = parent;
        this.context = context;
    }

    void add(DiskExtent extent, long bytes) throws CorruptException {
        CorruptException.requireRange(
                "vmdk: an extent's size", bytes, 0, Math.min(extent.capacity(), (1L << 60) - size));
        parts.put(size, new Part(extent, size, size + bytes));
        size += bytes;
    }

    @Override
    public List<Child> children() {
        return List.of(Child.disk(512, this));
    }

    @Override
    public long size() {
        return size;
    }

    private Part partAt(long offset) {
        return requireNonNull(parts.floorEntry(offset)).getValue();
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        Part part = partAt(offset);
        long left = part.end() - offset;
        Run run = part.extent()
                .map(offset - part.start(), Math.min(wanted, left), length -> Parents.run(parent, offset, length));
        if (run.length() <= left) {
            return run;
        } else if (run instanceof Run.Encoded unit) {
            return new Run.Encoded(
                    unit.device(), unit.deviceOffset(), unit.encodedLength(), unit.skip(), left, unit.decoder());
        }
        return run instanceof Run.Data data
                ? new Run.Data(data.device(), data.deviceOffset(), left)
                : new Run.Hole(left);
    }

    @Override
    public Placement allocate(long offset, long length) throws IOException {
        if (!modified) {
            descriptor.requireSeparateExtents();
            descriptor.renewId(file, context.random());
            modified = true;
        }
        Part part = partAt(offset);
        return part.extent().allocate(offset - part.start(), Math.min(length, part.end() - offset));
    }

    @Override
    public @Nullable String whyReadOnly() {
        Optional<String> ofExtent = parts.values().stream()
                .map(part -> part.extent().whyReadOnly())
                .filter(Objects::nonNull)
                .findFirst();
        if (parent != null || ofExtent.isPresent()) {
            return ofExtent.orElse("it is a delta disk");
        } else if (!descriptor.value("changeTrackPath").isEmpty()) {
            return "it tracks changed blocks, and would miss these";
        }
        return descriptor.extents().stream().allMatch(Descriptor.ExtentLine::writable)
                ? null
                : "it has a RDONLY extent";
    }
}
