package org.platterfs.spi.block;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.platterfs.api.Fault;
import org.platterfs.api.PartitionTable;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Driver;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;

/** A service that finds devices inside a device: partition tables, VM disks, volume managers, encryption. */
@ConsumerType
public interface LayerDriver extends Driver {
    /**
     * Looks at a few sectors, and returns null unless the device has this format. It recognises a format even if it will
     * refuse to open it. The device may have any size, even none. Lock: shared, on a thread of the core's.
     */
    @Nullable
    Recognition probe(Device device) throws IOException;

    /** Opens a device that it recognised. It reads no more than it needs to name the children. Lock: exclusive. */
    Layer open(Device device, LayerContext context) throws IOException;

    /**
     * Makes a container in an empty file, which it {@linkplain Device#resize grows} as needed. Lock: exclusive.
     *
     * @param type one that it {@link #creates}
     * @param sizeBytes of the disk inside
     */
    default void createContainer(Device file, String type, long sizeBytes, DriverContext context) throws IOException {
        throw new VfsException(Fault.INVALID, type + " is no image format");
    }

    /** Writes a partition table of a type that it {@link #creates}, on a device whose first and last MiB are zeros. Lock: exclusive. */
    default void createTable(Device device, PartitionTable table, DriverContext context) throws IOException {
        throw new VfsException(Fault.INVALID, table.type() + " is no partition table");
    }
}
