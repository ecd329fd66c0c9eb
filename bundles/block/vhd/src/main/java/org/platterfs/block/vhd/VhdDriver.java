package org.platterfs.block.vhd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Parents;

/** Fixed, dynamic and differencing VHD disks. */
// A footer behind padding may be the end of a file inside another container, whose driver therefore comes first.
@Component(property = "service.ranking:Integer=-1")
public final class VhdDriver implements LayerDriver {
    @Override
    public String name() {
        return "vhd";
    }

    @Override
    public List<String> creates() {
        return List.of("vhd", "vhd-fixed");
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        long footer = Footer.locate(device);
        if (footer < 0) {
            return null;
        }
        return Recognition.of(
                Footer.enclosesAllBefore(device, footer)
                        ? Recognition.Confidence.ENCLOSING
                        : Recognition.Confidence.PREFERRED,
                "vhd");
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        Footer footer = Footer.read(device);
        if (footer.type() == Footer.FIXED) {
            return new FixedDisk(new Slice(device, 0, footer.size()), footer.whyReadOnly());
        }
        DynamicHeader header = DynamicHeader.read(device, footer);
        return new DynamicDisk(
                device, footer, header, footer.type() == Footer.DIFFERENCING ? parent(header, context) : null);
    }

    private static Device parent(DynamicHeader header, LayerContext context) throws IOException {
        String name = Parents.find(context, header.parentNames());
        UUID found = Footer.read(context.openBacking(name, "raw")).id();
        if (!found.equals(header.parentId())) {
            throw new CorruptException(
                    "vhd: the id of its parent " + name + " is " + found + ", should be " + header.parentId());
        }
        return context.openBacking(name, "vhd");
    }

    @Override
    public void createContainer(Device file, String type, long sizeBytes, DriverContext context) throws IOException {
        long size = Growth.roundUp(sizeBytes, 512);
        boolean fixed = type.equals("vhd-fixed");
        ByteBuffer footer = Footer.create(size, fixed, context);
        if (fixed) {
            file.resize(size);
        } else {
            DynamicHeader.create(file, size);
            file.write(0, footer.duplicate());
        }
        file.write(Growth.append(file, 512, Footer.BYTES), footer);
    }

    private record FixedDisk(Slice content, @Nullable String whyReadOnly) implements Layer {
        @Override
        public List<Child> children() {
            return List.of(Child.disk(512, content));
        }
    }
}
