package org.platterfs.block.compressed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;

/** Gives random access to a compressed image by unpacking it into a sparse temporary file. */
@Component
public final class CompressedDriver implements LayerDriver {
    private static final String SPOOL = "spool-1";
    private static final String UNPACKED = "unpacked-1";

    @Override
    public String name() {
        return "compressed";
    }

    @Override
    public Set<String> options() {
        return Set.of(Allowance.UNLIMITED);
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        Format format = Format.of(device);
        return format == null ? null : Recognition.of(Recognition.Confidence.PREFERRED, format.type());
    }

    @Override
    @SuppressWarnings("unchecked")
    public Layer open(Device device, LayerContext context) throws IOException {
        Format format = Format.of(device);
        if (format == null) {
            throw new CorruptException("it is no longer a compressed file");
        }
        // Both outlast an upgrade, so that nothing is unpacked twice.
        Map<String, Object> retained = context.retained();
        if (!retained.containsKey(SPOOL)) {
            retained.put(SPOOL, Spool.newFile());
            retained.put(UNPACKED, new ConcurrentHashMap<Integer, Long>());
        }
        Spool spool = new Spool(
                (RandomAccessFile) requireNonNull(retained.get(SPOOL)),
                (Map<Integer, Long>) requireNonNull(retained.get(UNPACKED)),
                new Allowance(device.size(), context.option(Allowance.UNLIMITED) != null));
        Mapping content =
                format == Format.XZ ? XzBlocks.open(device, spool) : WholeStream.open(device, format, spool, context);
        return () -> List.of(Child.disk(512, content));
    }
}
