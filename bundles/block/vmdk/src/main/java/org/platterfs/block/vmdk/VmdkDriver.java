package org.platterfs.block.vmdk;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Parents;

/** VMware's hosted disks, as its "Virtual Disk Format 5.0" describes them. */
@Component
public final class VmdkDriver implements LayerDriver {
    @Override
    public String name() {
        return "vmdk";
    }

    @Override
    public List<String> creates() {
        return List.of("vmdk");
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        return SparseHeader.isOn(device) || Descriptor.isOn(device)
                ? Recognition.of(Recognition.Confidence.PREFERRED, "vmdk")
                : null;
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        Descriptor descriptor = Descriptor.read(device);
        // VirtualBox leaves parentCID as it is for a whole disk, and marks a snapshot only by an id that is not all
        // zeros.
        String parentId = descriptor.value("ddb.uuid.parent");
        if (!descriptor.hasParent() && !parentId.matches("[-0{}]*")) {
            throw new UnsupportedFeatureException(
                    "vmdk: a VirtualBox snapshot, which does not name the file of its parent " + parentId);
        }
        VmdkDisk disk =
                new VmdkDisk(device, descriptor, descriptor.hasParent() ? parent(descriptor, context) : null, context);
        if (SparseHeader.isOn(device)) {
            // The descriptor inside a sparse file names that very file, as it was called when it was made.
            if (descriptor.extents().size() > 1) {
                throw new UnsupportedFeatureException("vmdk: a sparse file whose descriptor lists further extents");
            } else if (descriptor.extents().isEmpty()) {
                throw new UnsupportedFeatureException(
                        "vmdk: one extent of a split disk by itself; open the disk's descriptor, the small file without -s001 in its name");
            }
            disk.add(
                    new SparseExtent(device, SparseHeader.read(device)),
                    descriptor.extents().get(0).bytes());
            return disk;
        }
        for (Descriptor.ExtentLine line : descriptor.extents()) {
            disk.add(extent(line, device, context), line.bytes());
        }
        return disk;
    }

    private static DiskExtent extent(Descriptor.ExtentLine line, Device descriptor, LayerContext context)
            throws IOException {
        return switch (line.type()) {
            case "FLAT", "VMFS" -> {
                Device file = context.openPart(line.file());
                int length = (int) descriptor.size();
                if (file.size() == length && file.read(0, length).equals(descriptor.read(0, length))) {
                    throw new CorruptException("vmdk: the descriptor names itself as an extent");
                }
                yield new DiskExtent.Flat(new Slice(file, line.offset(), line.bytes()));
            }
            case "ZERO" -> new DiskExtent.Zero(line.bytes());
            case "SPARSE" -> {
                Device file = context.openPart(line.file());
                yield new SparseExtent(file, SparseHeader.read(file));
            }
            default -> throw new UnsupportedFeatureException("vmdk: extent of type " + line.type());
        };
    }

    private static Device parent(Descriptor descriptor, LayerContext context) throws IOException {
        String name = Parents.find(context, List.of(descriptor.value("parentFileNameHint")));
        long found = Descriptor.read(context.openBacking(name, "raw")).id("CID");
        if (found != descriptor.id("parentCID")) {
            throw CorruptException.mismatch(
                    "vmdk: its parent " + name + " has changed: its CID", found, descriptor.id("parentCID"));
        }
        return context.openBacking(name, "vmdk");
    }

    @Override
    public void createContainer(Device file, String type, long sizeBytes, DriverContext context) throws IOException {
        long size = Growth.roundUp(sizeBytes, 512);
        SparseHeader.create(file, size, Descriptor.forNewDisk(size, context.name(), context.random()));
    }
}
