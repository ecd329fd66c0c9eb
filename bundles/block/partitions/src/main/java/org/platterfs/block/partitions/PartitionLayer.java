package org.platterfs.block.partitions;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Occupancy;

/**
 * An open partition table. It stays as it is, and passes on writes to its partitions.
 *
 * @param table where the table itself lies
 */
record PartitionLayer(Device device, int sectorBytes, List<Partition> partitions, List<Slice> table) implements Layer {
    /** One that starts at sector 0, as in a hybrid ISO, holds this very table and is the disk over again. */
    @Override
    public List<Child> children() {
        return partitions.stream()
                .filter(partition -> partition.first() > 0)
                .map(partition -> partition.toChild(device, sectorBytes))
                .toList();
    }

    @Override
    public @Nullable String whyReadOnly() {
        Occupancy parts = new Occupancy("the layout");
        try {
            for (Slice piece : table) {
                parts.claim("the table", piece.start(), piece.size());
            }
            for (Partition partition : partitions) {
                if (partition.first() > 0) {
                    parts.claim(
                            "p" + partition.number(), partition.first() * sectorBytes, partition.count() * sectorBytes);
                }
            }
            return null;
        } catch (IOException overlap) {
            return VfsException.reason(overlap);
        }
    }
}
