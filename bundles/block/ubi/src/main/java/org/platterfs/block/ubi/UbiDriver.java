package org.platterfs.block.ubi;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.unix.Flash;

/** Finds the volumes in a UBI image or flash dump. */
@Component
public final class UbiDriver implements LayerDriver {
    /** The option that has lost blocks read as erased ones, and damaged ones as they are. */
    static final String SALVAGE = "salvage";

    @Override
    public Set<String> options() {
        return Set.of(SALVAGE);
    }

    @Override
    public String name() {
        return "ubi";
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        long at = Flash.firstWritten(device, EraseHeader.BYTES);
        if (at < 0 || Integer.reverseBytes(device.read(at, Integer.BYTES).getInt(0)) != EraseHeader.MAGIC) {
            return null;
        }
        EraseHeader header = EraseHeader.read(device, at);
        return header == null
                ? Recognition.of(Recognition.Confidence.LIKELY, name())
                : new Recognition(
                        Recognition.Confidence.STRONG, name(), "", Integer.toUnsignedString(header.imageSequence()));
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        EraseBlocks blocks = new EraseBlocks(device, Geometry.find(device), context);
        List<Child> children = new ArrayList<>();
        for (VolumeRecord record : VolumeRecord.readTable(blocks)) {
            children.add(new Child(record.name(), 512, new UbiVolume(blocks, record, context), Map.of()));
        }
        return new Volumes(List.copyOf(children));
    }

    private record Volumes(List<Child> children) implements Layer {
        @Override
        public String whyReadOnly() {
            return "UBI volumes are not written";
        }
    }
}
