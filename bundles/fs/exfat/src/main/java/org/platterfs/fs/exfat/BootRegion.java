package org.platterfs.fs.exfat;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;

/**
 * The first twelve sectors, or their backup in the next twelve: section 3 of the exFAT specification.
 *
 * @param tableStart the byte offset of the active allocation table
 * @param activeTable 0, or on TexFAT perhaps 1
 */
record BootRegion(
        long tableStart,
        long tableBytes,
        int tables,
        int activeTable,
        long heapStart,
        int clusterBytes,
        long clusterCount,
        long rootCluster) {
    static final int SECTORS = 12;
    static final int CHECKSUM_SECTOR = 11;
    static final int MIN_SECTOR_SHIFT = 9;
    static final int MAX_SECTOR_SHIFT = 12;
    static final int MAX_CLUSTER_SHIFT = 25;
    static final long MAX_CLUSTERS = 0xFFFFFFF5L;
    static final String NAME = "EXFAT   ";

    static final int FILE_SYSTEM_NAME = 3;
    static final int VOLUME_LENGTH = 72;
    static final int FAT_OFFSET = 80;
    static final int FAT_LENGTH = 84;
    static final int CLUSTER_HEAP_OFFSET = 88;
    static final int CLUSTER_COUNT = 92;
    static final int FIRST_CLUSTER_OF_ROOT_DIRECTORY = 96;
    static final int VOLUME_SERIAL_NUMBER = 100;
    static final int FILE_SYSTEM_REVISION = 104;
    static final int VOLUME_FLAGS = 106;
    static final int BYTES_PER_SECTOR_SHIFT = 108;
    static final int SECTORS_PER_CLUSTER_SHIFT = 109;
    static final int NUMBER_OF_FATS = 110;
    static final int DRIVE_SELECT = 111;
    static final int PERCENT_IN_USE = 112;
    static final int BOOT_CODE = 120;
    static final int BOOT_SIGNATURE = 510;

    static final int ACTIVE_FAT = 0x01;
    static final int VOLUME_DIRTY = 0x02;

    static boolean isAt(Device device, long offset) throws IOException {
        return device.size() >= offset + 512
                && device.read(offset + FILE_SYSTEM_NAME, NAME.length())
                        .equals(ByteBuffer.wrap(NAME.getBytes(US_ASCII)));
    }

    static BootRegion read(Device device, long offset) throws IOException {
        if (!isAt(device, offset)) {
            throw new CorruptException("exFAT: the boot sector does not have the name EXFAT");
        }
        int sectorShift = device.read(offset + BYTES_PER_SECTOR_SHIFT, 1).get(0);
        CorruptException.requireRange("exFAT: BytesPerSectorShift", sectorShift, MIN_SECTOR_SHIFT, MAX_SECTOR_SHIFT);
        ByteBuffer region = device.read(offset, SECTORS << sectorShift);
        int sum = checksum(region, 1 << sectorShift);
        if (!Checksum.matches(region.getInt(CHECKSUM_SECTOR << sectorShift), sum)) {
            throw CorruptException.mismatch(
                    "exFAT: the boot region's checksum",
                    u32(region, CHECKSUM_SECTOR << sectorShift),
                    Integer.toUnsignedLong(sum));
        }
        int revision = region.getChar(FILE_SYSTEM_REVISION);
        if (revision >> 8 != 1) {
            throw new UnsupportedFeatureException("exFAT: revision " + (revision >> 8) + "." + (revision & 0xFF));
        }
        int clusterShift = region.get(SECTORS_PER_CLUSTER_SHIFT);
        CorruptException.requireRange(
                "exFAT: SectorsPerClusterShift", clusterShift, 0, MAX_CLUSTER_SHIFT - sectorShift);
        int tables = (int) CorruptException.requireRange("exFAT: NumberOfFats", region.get(NUMBER_OF_FATS), 1, 2);
        int active = tables == 2 ? region.get(VOLUME_FLAGS) & ACTIVE_FAT : 0;
        long heap = u32(region, CLUSTER_HEAP_OFFSET);
        long table = CorruptException.requireRange("exFAT: FatOffset", u32(region, FAT_OFFSET), 2 * SECTORS, heap);
        long room = Math.min(MAX_CLUSTERS, (region.getLong(VOLUME_LENGTH) - heap) >> clusterShift);
        long clusters = CorruptException.requireRange("exFAT: ClusterCount", u32(region, CLUSTER_COUNT), 1, room);
        long tableSectors = CorruptException.requireRange(
                "exFAT: FatLength",
                u32(region, FAT_LENGTH),
                (((clusters + 2) * 4 - 1) >> sectorShift) + 1,
                (heap - table) / tables);
        long root = CorruptException.requireRange(
                "exFAT: FirstClusterOfRootDirectory", u32(region, FIRST_CLUSTER_OF_ROOT_DIRECTORY), 2, clusters + 1);
        return new BootRegion(
                (table + active * tableSectors) << sectorShift,
                tableSectors << sectorShift,
                tables,
                active,
                heap << sectorShift,
                1 << (sectorShift + clusterShift),
                clusters,
                root);
    }

    /** Returns null if there is no sound backup. */
    static @Nullable BootRegion readBackup(Device device) throws IOException {
        for (int shift = MIN_SECTOR_SHIFT; shift <= MAX_SECTOR_SHIFT; shift++) {
            if (isAt(device, (long) SECTORS << shift)) {
                try {
                    return read(device, (long) SECTORS << shift);
                } catch (CorruptException damagedToo) {
                    return null;
                }
            }
        }
        return null;
    }

    /** The fields that change in use are left out. */
    static int checksum(ByteBuffer region, int sectorBytes) {
        int sum = 0;
        for (int at = 0; at < CHECKSUM_SECTOR * sectorBytes; at++) {
            if (at != VOLUME_FLAGS && at != VOLUME_FLAGS + 1 && at != PERCENT_IN_USE) {
                sum = Checksums.add32(sum, region.get(at));
            }
        }
        return sum;
    }

    static ByteBuffer percentInUse(long clusters, long freeClusters) {
        return ByteBuffer.wrap(new byte[] {(byte) ((clusters - freeClusters) * 100 / clusters)});
    }

    private static long u32(ByteBuffer region, int offset) {
        return Integer.toUnsignedLong(region.getInt(offset));
    }
}
