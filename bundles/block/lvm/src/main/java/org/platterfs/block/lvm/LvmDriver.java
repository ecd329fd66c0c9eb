package org.platterfs.block.lvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Occupancy;

/** LVM2 volume groups. Of a group's physical volumes that are there, the first one shows the logical volumes. */
// A padded VHD starts with its content, so its driver, which is then as sure as this one, has to come first.
@Component(property = "service.ranking:Integer=-2")
public final class LvmDriver implements LayerDriver {
    @Override
    public String name() {
        return "lvm";
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        PhysicalVolume volume = PhysicalVolume.find(device);
        return volume == null ? null : new Recognition(Recognition.Confidence.PREFERRED, "lvm2", "", volume.id());
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        PhysicalVolume own = PhysicalVolume.find(device);
        if (own == null) {
            throw new CorruptException("lvm2: there is no label");
        }
        VolumeGroup group = own.newestGroup();
        List<PhysicalVolume> all = new ArrayList<>(List.of(own));
        if (group == null || group.physicalIds().size() > 1) {
            for (Device peer : context.peers()) {
                try {
                    PhysicalVolume other = PhysicalVolume.find(peer);
                    if (other != null) {
                        all.add(other);
                        group = newer(group, other.newestGroup(), own);
                    }
                } catch (CorruptException e) {
                    context.warn("another physical volume is " + e.getReason());
                }
            }
        }
        List<Child> children = group == null ? List.of() : childrenOf(group, own, all);
        return new Volumes(children, overlap(children, all));
    }

    /** Returns how a write to a volume could destroy another, or the metadata; or null. */
    private static @Nullable String overlap(List<Child> children, List<PhysicalVolume> all) {
        Map<Device, List<Slice>> byDevice = children.stream()
                .flatMap(child -> ((LogicalVolume) child.mapping()).stripes().stream())
                .collect(Collectors.groupingBy(Slice::device));
        try {
            for (PhysicalVolume volume : all) {
                List<Slice> stripes = byDevice.get(volume.device());
                if (stripes != null) {
                    Occupancy parts = volume.occupancy();
                    for (Slice stripe : stripes) {
                        parts.claim("a segment", stripe.start(), stripe.size());
                    }
                }
            }
            return null;
        } catch (IOException overlap) {
            return VfsException.reason(overlap);
        }
    }

    private static @Nullable VolumeGroup newer(
            @Nullable VolumeGroup known, @Nullable VolumeGroup other, PhysicalVolume own) throws IOException {
        boolean relevant = other != null && other.physicalIds().contains(own.id());
        return relevant && other != null && (known == null || other.sequence() > known.sequence()) ? other : known;
    }

    private static List<Child> childrenOf(VolumeGroup group, PhysicalVolume own, List<PhysicalVolume> all)
            throws IOException {
        Map<String, Device> devices = new HashMap<>();
        for (PhysicalVolume volume : all) {
            if (devices.put(volume.id(), volume.device()) != null
                    && group.physicalIds().contains(volume.id())) {
                throw new UnsupportedFeatureException(
                        "lvm2: two devices claim to be the physical volume " + volume.id());
            }
        }
        boolean first = group.physicalIds().stream()
                .filter(devices::containsKey)
                .findFirst()
                .filter(own.id()::equals)
                .isPresent();
        return first ? group.logicalVolumes(devices, own.device().sectorSize()) : List.of();
    }

    private record Volumes(List<Child> children, @Nullable String whyReadOnly) implements Layer {}
}
