package org.platterfs.block.vhdx;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Guids;
import org.platterfs.support.disks.Parents;

/** Fixed, dynamic and differencing VHDX disks, as [MS-VHDX] describes them. */
@Component
public final class VhdxDriver implements LayerDriver {
    @Override
    public String name() {
        return "vhdx";
    }

    @Override
    public List<String> creates() {
        return List.of("vhdx");
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        return Header.isOn(device) ? Recognition.of(Recognition.Confidence.PREFERRED, "vhdx") : null;
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        Header header = Header.read(device);
        long promisedSize = LogReplay.run(device, header, context.writable());
        if (context.writable() && !header.logId().equals(Guids.NONE)) {
            header = header.update(device, context.random(), false);
        }
        Regions regions = Regions.read(device);
        Metadata metadata = Metadata.read(device, regions.metadata());
        Device parent = metadata.parentLocator() == null ? null : parent(metadata.parentLocator(), context);
        return new VhdxDisk(device, header, new BlockTable(device, regions, metadata, promisedSize), parent, context);
    }

    private static Device parent(Map<String, String> locator, LayerContext context) throws IOException {
        String name = Parents.find(
                context,
                Stream.of("relative_path", "absolute_win32_path", "volume_path")
                        .map(key -> locator.getOrDefault(key, ""))
                        .toList());
        String found = "{" + Header.read(context.openBacking(name, "raw")).dataWriteId() + "}";
        if (!found.equalsIgnoreCase(locator.get("parent_linkage"))
                && !found.equalsIgnoreCase(locator.get("parent_linkage2"))) {
            throw new CorruptException("vhdx: its parent " + name + " has changed: its id is " + found + ", should be "
                    + locator.get("parent_linkage"));
        }
        return context.openBacking(name, "vhdx");
    }

    /** Lays out a MiB each for the headers, the log and the metadata, and then the block table. */
    @Override
    public void createContainer(Device file, String type, long sizeBytes, DriverContext context) throws IOException {
        Metadata metadata = Metadata.forNewDisk(Growth.roundUp(sizeBytes, 512));
        long mib = Regions.MIB;
        Regions regions = new Regions(
                new Regions.Region(3 * mib, Growth.roundUp(Math.max(1, metadata.tableEntries() * 8), mib)),
                new Regions.Region(2 * mib, mib),
                List.of());
        file.resize(regions.table().end());
        Header.create(file, new Regions.Region(mib, mib), context.random());
        regions.write(file);
        metadata.write(file, regions.metadata(), context.random());
    }
}
