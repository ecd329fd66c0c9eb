package org.platterfs.fs.exfat;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import org.platterfs.spi.Device;
import org.platterfs.support.dos.Allocation;
import org.platterfs.support.dos.ClusterHeap;

/** The layout of a volume that is to be made, and the writing of it. Offsets and lengths are in bytes. */
record ExfatFormatter(long volumeBytes, int sectorBytes, int clusterBytes, long tableStart, long heapStart) {
    static final long MIN_BYTES = 1 << 20;

    private static final long MIB = 1 << 20;
    private static final int UPCASE_BYTES = 5836;
    /** Section 3.1.9 recommends no more. */
    private static final long RECOMMENDED_CLUSTERS = (1 << 24) - 2;

    private static final int MEDIA_TYPE = 0xFFFFFFF8;
    private static final int EXTENDED_BOOT_SECTORS = 8;
    private static final byte HALT = (byte) 0xF4;

    static ExfatFormatter plan(long bytes, int sectorBytes) {
        int cluster = bytes <= 256 * MIB ? 4 << 10 : bytes <= 32_768 * MIB ? 32 << 10 : 128 << 10;
        while (bytes / cluster > RECOMMENDED_CLUSTERS && cluster < 1 << BootRegion.MAX_CLUSTER_SHIFT) {
            cluster *= 2;
        }
        // Flash memory erases in large blocks, so table and heap start on such a boundary where that costs little.
        long boundary = bytes >= 128 * MIB ? Math.max(MIB, cluster) : cluster;
        long tableStart = roundUp(2L * BootRegion.SECTORS * sectorBytes, boundary);
        long entries = Math.min(bytes / cluster, BootRegion.MAX_CLUSTERS) + ClusterHeap.FIRST;
        return new ExfatFormatter(
                bytes, sectorBytes, cluster, tableStart, roundUp(tableStart + entries * Integer.BYTES, boundary));
    }

    /** Returns how many clusters are left for the root directory and all that it holds. */
    long usableClusters() {
        return clusters() - (rootCluster() - ClusterHeap.FIRST);
    }

    void write(Device device, String label, int serial) throws IOException {
        int used = (int) (rootCluster() + 1 - ClusterHeap.FIRST);
        device.zero(0, offsetOf(rootCluster() + 1));
        ByteBuffer region = bootRegion(serial, used);
        device.write(0, region.duplicate());
        device.write(region.limit(), region);

        ByteBuffer table = ByteBuffer.allocate((used + 2) * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        table.putInt(MEDIA_TYPE).putInt((int) ClusterHeap.END);
        for (long next = ClusterHeap.FIRST + 1; table.hasRemaining(); next++) {
            table.putInt((int) (next == upcaseCluster() || next >= rootCluster() ? ClusterHeap.END : next));
        }
        device.write(tableStart, table.flip());

        BitSet bitmap = new BitSet();
        bitmap.set(0, used);
        device.write(heapStart, ByteBuffer.wrap(bitmap.toByteArray()));

        ByteBuffer upcase = UpcaseTable.recommended();
        VolumeEntries entries = new VolumeEntries(
                new Allocation(ClusterHeap.FIRST, false, bitmapBytes()),
                new Allocation(upcaseCluster(), false, upcase.limit()),
                UpcaseTable.checksum(upcase),
                label);
        device.write(offsetOf(upcaseCluster()), upcase);
        device.write(offsetOf(rootCluster()), entries.slots());
    }

    private ByteBuffer bootRegion(int serial, int usedClusters) {
        ByteBuffer region = ByteBuffer.allocate(BootRegion.SECTORS * sectorBytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(0, new byte[] {(byte) 0xEB, BootRegion.BOOT_CODE - 2, (byte) 0x90})
                .put(BootRegion.FILE_SYSTEM_NAME, BootRegion.NAME.getBytes(US_ASCII))
                .putLong(BootRegion.VOLUME_LENGTH, volumeBytes / sectorBytes)
                .putInt(BootRegion.FAT_OFFSET, (int) (tableStart / sectorBytes))
                .putInt(BootRegion.FAT_LENGTH, (int)
                        (roundUp((clusters() + 2) * Integer.BYTES, sectorBytes) / sectorBytes))
                .putInt(BootRegion.CLUSTER_HEAP_OFFSET, (int) (heapStart / sectorBytes))
                .putInt(BootRegion.CLUSTER_COUNT, (int) clusters())
                .putInt(BootRegion.FIRST_CLUSTER_OF_ROOT_DIRECTORY, (int) rootCluster())
                .putInt(BootRegion.VOLUME_SERIAL_NUMBER, serial)
                .putChar(BootRegion.FILE_SYSTEM_REVISION, (char) 0x0100)
                .put(BootRegion.BYTES_PER_SECTOR_SHIFT, (byte) Integer.numberOfTrailingZeros(sectorBytes))
                .put(BootRegion.SECTORS_PER_CLUSTER_SHIFT, (byte)
                        Integer.numberOfTrailingZeros(clusterBytes / sectorBytes))
                .put(BootRegion.NUMBER_OF_FATS, (byte) 1)
                .put(BootRegion.DRIVE_SELECT, (byte) 0x80)
                .put(
                        BootRegion.PERCENT_IN_USE,
                        BootRegion.percentInUse(clusters(), clusters() - usedClusters)
                                .get())
                .putChar(BootRegion.BOOT_SIGNATURE, (char) 0xAA55);
        for (int at = BootRegion.BOOT_CODE; at < BootRegion.BOOT_SIGNATURE; at++) {
            region.put(at, HALT);
        }
        for (int sector = 1; sector <= EXTENDED_BOOT_SECTORS; sector++) {
            region.putChar((sector + 1) * sectorBytes - 2, (char) 0xAA55);
        }
        int checksum = BootRegion.checksum(region, sectorBytes);
        for (int at = BootRegion.CHECKSUM_SECTOR * sectorBytes; at < region.limit(); at += Integer.BYTES) {
            region.putInt(at, checksum);
        }
        return region;
    }

    private long clusters() {
        return Math.min((volumeBytes - heapStart) / clusterBytes, BootRegion.MAX_CLUSTERS);
    }

    private long bitmapBytes() {
        return (clusters() + 7) / 8;
    }

    private long upcaseCluster() {
        return ClusterHeap.FIRST + roundUp(bitmapBytes(), clusterBytes) / clusterBytes;
    }

    private long rootCluster() {
        return upcaseCluster() + roundUp(UPCASE_BYTES, clusterBytes) / clusterBytes;
    }

    private long offsetOf(long cluster) {
        return heapStart + (cluster - ClusterHeap.FIRST) * clusterBytes;
    }

    private static long roundUp(long value, long step) {
        return (value + step - 1) / step * step;
    }
}
