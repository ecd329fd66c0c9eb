package org.platterfs.block.lvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.spi.Device;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Slice;

/** A volume group, as its metadata describes it. */
record VolumeGroup(Section section, long sequence, List<String> physicalIds) {
    private static final int SECTOR_BYTES = 512;
    private static final long MAX_SECTORS = 1L << 50;

    static VolumeGroup of(Section metadata) throws CorruptException {
        CorruptException.requireRange(
                "lvm2: the number of groups in the metadata",
                metadata.sections().size(),
                1,
                1);
        Section section = metadata.sections().values().iterator().next();
        List<String> ids = new ArrayList<>();
        for (Section volume : section.children("physical_volumes")) {
            ids.add(volume.text("id"));
        }
        return new VolumeGroup(section, section.number("seqno", 0, Long.MAX_VALUE), ids);
    }

    /** Returns the logical volumes that users see, given the physical ones that are there by their ids. */
    List<Child> logicalVolumes(Map<String, Device> devices, int sectorSize) throws IOException {
        // An old-style snapshot is a hidden volume that joins two visible ones, each of which looks plain by itself.
        Set<String> origins = new HashSet<>();
        Set<String> exceptionStores = new HashSet<>();
        for (Section volume : section.children("logical_volumes")) {
            for (Section segment : volume.sections().values()) {
                if (segment.list("type").contains("snapshot")) {
                    (segment.list("merging_store").isEmpty() ? origins : exceptionStores)
                            .addAll(segment.list("origin"));
                    exceptionStores.addAll(segment.list("cow_store"));
                    exceptionStores.addAll(segment.list("merging_store"));
                }
            }
        }
        List<Child> children = new ArrayList<>();
        for (Section volume : section.children("logical_volumes")) {
            boolean isSnapshot = volume.sections().values().stream()
                    .anyMatch(segment -> segment.list("type").contains("snapshot"));
            if ((volume.list("status").contains("VISIBLE") && !isSnapshot) || exceptionStores.contains(volume.name())) {
                String name = section.name() + "/" + volume.name();
                String readOnly =
                        origins.contains(volume.name()) ? name + " has snapshots, which would change with it" : null;
                boolean writable = volume.list("status").contains("WRITE")
                        || volume.list("status").contains("WRITE_LOCKED");
                List<Segment> segments = segments(volume, name, exceptionStores.contains(volume.name()), devices);
                children.add(new Child(
                        name,
                        sectorSize,
                        new LogicalVolume(segments, writable ? readOnly : name + " is marked read-only"),
                        Map.of()));
            }
        }
        return children;
    }

    private List<Segment> segments(Section volume, String name, boolean isSnapshot, Map<String, Device> devices)
            throws IOException {
        long extentSectors = section.number("extent_size", 1, 1L << 32);
        long maxExtents = MAX_SECTORS / extentSectors;
        List<Segment> segments = new ArrayList<>();
        long extents = 0;
        for (Section segment : volume.sections().values()) {
            long start = segment.number("start_extent", extents, extents) * extentSectors * SECTOR_BYTES;
            long count = segment.number("extent_count", 1, maxExtents - extents);
            extents += count;
            long length = count * extentSectors * SECTOR_BYTES;
            String type = isSnapshot ? "snapshot" : segment.text("type");
            segments.add(
                    type.equals("striped")
                            ? striped(segment, name, start, length, devices)
                            : new Segment.Unreadable(
                                    start,
                                    length,
                                    Fault.UNSUPPORTED,
                                    "lvm2: " + name + " has a segment of type " + type));
        }
        return segments;
    }

    /** A linear segment is a striped one with one stripe. */
    private Segment striped(Section segment, String name, long start, long length, Map<String, Device> devices)
            throws IOException {
        long extentSectors = section.number("extent_size", 1, 1L << 32);
        List<String> words = segment.list("stripes");
        int count = (int) segment.number("stripe_count", Math.max(1, words.size() / 2), words.size() / 2);
        long chunkBytes = count == 1 ? length : segment.number("stripe_size", 1, MAX_SECTORS) * SECTOR_BYTES;
        List<Slice> stripes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String key = words.get(2 * i);
            Section physical = section.child("physical_volumes", key);
            if (physical == null && section.child("logical_volumes", key) != null) {
                return new Segment.Unreadable(
                        start,
                        length,
                        Fault.UNSUPPORTED,
                        "lvm2: a part of " + name + " lies on the volume " + key + ", as during a pvmove");
            } else if (physical == null || length % count != 0 || length / count % chunkBytes != 0) {
                throw new CorruptException("lvm2: a segment of " + name + " does not fit its physical volumes");
            }
            Device device = devices.get(physical.text("id"));
            if (device == null) {
                return new Segment.Unreadable(
                        start,
                        length,
                        Fault.INVALID,
                        "lvm2: " + name + " needs the physical volume " + physical.text("id")
                                + "; name its image with the option with=IMAGE");
            }
            long lastStart = physical.number("pe_count", 0, MAX_SECTORS / extentSectors)
                    - length / count / SECTOR_BYTES / extentSectors;
            long sector = physical.number("pe_start", 0, MAX_SECTORS)
                    + segment.toNumber("an extent", words.get(2 * i + 1), 0, lastStart) * extentSectors;
            stripes.add(new Slice(device, sector * SECTOR_BYTES, length / count));
        }
        return new Segment.Striped(start, length, chunkBytes, stripes);
    }
}
