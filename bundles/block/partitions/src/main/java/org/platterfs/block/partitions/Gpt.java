package org.platterfs.block.partitions;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Guids;

/**
 * A GUID partition table whose checksums hold.
 *
 * @param damage what is wrong with the primary copy, or null if this is the primary one
 */
record Gpt(
        int sectorBytes,
        GptHeader header,
        ByteBuffer entries,
        @Nullable String damage) {
    // In an entry: section 5.3.3.
    static final int PARTITION_TYPE_GUID = 0;
    static final int UNIQUE_PARTITION_GUID = 16;
    static final int STARTING_LBA = 32;
    static final int ENDING_LBA = 40;
    static final int PARTITION_NAME = 56;
    static final int NAME_UNITS = 36;

    /**
     * Tries the primary copy and then the backup. On a disk that has grown, the backup is no longer in the last sector,
     * but the primary header or the protective partition still tells where it is.
     */
    static Gpt find(Device device, BootRecord.Slot protective, List<Integer> sectorSizes) throws IOException {
        CorruptException damage = null;
        for (int sectorBytes : sectorSizes) {
            List<Long> places = new ArrayList<>(List.of(1L, device.size() / sectorBytes - 1, protective.end() - 1));
            for (int i = 0; i < places.size(); i++) {
                try {
                    if (GptHeader.isAt(device, places.get(i), sectorBytes)) {
                        GptHeader header = GptHeader.read(device, places.get(i), sectorBytes);
                        if (i == 0) {
                            places.add(1, header.alternate());
                        }
                        String why = damage == null ? "GPT: the primary header is missing" : damage.getReason();
                        return new Gpt(
                                sectorBytes, header, header.readEntries(device, sectorBytes), i == 0 ? null : why);
                    }
                } catch (CorruptException e) {
                    damage = damage == null ? e : damage;
                }
            }
        }
        throw damage != null ? damage : new CorruptException("GPT: there is a protective MBR, but no header behind it");
    }

    PartitionLayer open(Device device, DriverContext context) throws IOException {
        if (damage != null) {
            context.warn(damage + "; using the backup table");
        }
        List<Partition> partitions = new ArrayList<>();
        for (int number = 1; number <= header.entryCount(); number++) {
            int at = (number - 1) * header.entryBytes();
            UUID type = Guids.get(entries, at + PARTITION_TYPE_GUID);
            if (type.equals(Guids.NONE)) {
                continue;
            }
            long first = entries.getLong(at + STARTING_LBA);
            long last = entries.getLong(at + ENDING_LBA);
            if (first < 0 || last < first || last >= Long.MAX_VALUE / 2 / sectorBytes) {
                context.warn("GPT: p" + number + " is left out, since it runs from sector "
                        + Long.toUnsignedString(first) + " to " + Long.toUnsignedString(last));
            } else {
                String uuid = Guids.get(entries, at + UNIQUE_PARTITION_GUID).toString();
                partitions.add(new Partition(number, first, last - first + 1, type.toString(), uuid, name(at)));
            }
        }
        return new PartitionLayer(device, sectorBytes, partitions, bothCopies(device));
    }

    /** Returns where the headers and their entries lie. */
    private List<Slice> bothCopies(Device device) throws IOException {
        Set<Slice> table = new LinkedHashSet<>();
        for (long sector : new TreeSet<>(List.of(1L, header.own(), header.alternate()))) {
            if (GptHeader.isAt(device, sector, sectorBytes)) {
                table.add(new Slice(device, sector * sectorBytes, sectorBytes));
                try {
                    GptHeader copy = GptHeader.read(device, sector, sectorBytes);
                    table.add(new Slice(
                            device, copy.entriesAt() * sectorBytes, (long) copy.entryCount() * copy.entryBytes()));
                } catch (CorruptException damaged) {
                    // Nothing will look for the entries of this one.
                }
            }
        }
        return List.copyOf(table);
    }

    private String name(int entryAt) {
        StringBuilder units = new StringBuilder();
        for (int at = entryAt + PARTITION_NAME; units.length() < NAME_UNITS && entries.getChar(at) != 0; at += 2) {
            units.append(entries.getChar(at));
        }
        return Names.fromUtf16(units.toString());
    }
}
