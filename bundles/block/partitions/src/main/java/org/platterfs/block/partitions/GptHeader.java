package org.platterfs.block.partitions;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import java.util.zip.CRC32;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Guids;

/** The header of a GUID partition table: section 5.3.2 of the UEFI specification. Positions are in sectors. */
record GptHeader(
        long own,
        long alternate,
        long firstUsable,
        long lastUsable,
        UUID disk,
        long entriesAt,
        int entryCount,
        int entryBytes,
        int entriesCrc) {
    static final int MIN_ENTRY_BYTES = 128;

    private static final long SIGNATURE = 0x5452415020494645L;
    private static final int REVISION = 8;
    private static final int HEADER_SIZE = 12;
    private static final int HEADER_CRC32 = 16;
    private static final int MY_LBA = 24;
    private static final int ALTERNATE_LBA = 32;
    private static final int FIRST_USABLE_LBA = 40;
    private static final int LAST_USABLE_LBA = 48;
    private static final int DISK_GUID = 56;
    private static final int PARTITION_ENTRY_LBA = 72;
    private static final int NUMBER_OF_PARTITION_ENTRIES = 80;
    private static final int SIZE_OF_PARTITION_ENTRY = 84;
    private static final int PARTITION_ENTRY_ARRAY_CRC32 = 88;
    private static final int BYTES = 92;
    private static final int MAX_ARRAY_BYTES = 4 << 20;

    static boolean isAt(Device device, long sector, int sectorBytes) throws IOException {
        return sector > 0
                && sector < device.size() / sectorBytes
                && device.read(sector * sectorBytes, Long.BYTES).getLong(0) == SIGNATURE;
    }

    static GptHeader read(Device device, long sector, int sectorBytes) throws IOException {
        ByteBuffer header = device.read(sector * sectorBytes, sectorBytes);
        int size = (int)
                CorruptException.requireRange("GPT: the header's size", header.getInt(HEADER_SIZE), BYTES, sectorBytes);
        ByteBuffer summed = ByteBuffer.allocate(size).put(0, header, 0, size).putInt(HEADER_CRC32, 0);
        requireCrc("GPT: the header's checksum", header.getInt(HEADER_CRC32), summed);
        if (header.getLong(MY_LBA) != sector) {
            throw CorruptException.mismatch("GPT: the header's own sector", header.getLong(MY_LBA), sector);
        }
        int entryBytes = header.getInt(SIZE_OF_PARTITION_ENTRY);
        CorruptException.requireRange("GPT: the size of an entry", entryBytes, MIN_ENTRY_BYTES, MAX_ARRAY_BYTES);
        int entryCount = header.getInt(NUMBER_OF_PARTITION_ENTRIES);
        CorruptException.requireRange("GPT: the number of entries", entryCount, 1, MAX_ARRAY_BYTES / entryBytes);
        long entriesAt = header.getLong(PARTITION_ENTRY_LBA);
        CorruptException.requireRange("GPT: the sector of the entries", entriesAt, 2, Long.MAX_VALUE / 2 / sectorBytes);
        return new GptHeader(
                sector,
                header.getLong(ALTERNATE_LBA),
                header.getLong(FIRST_USABLE_LBA),
                header.getLong(LAST_USABLE_LBA),
                Guids.get(header, DISK_GUID),
                entriesAt,
                entryCount,
                entryBytes,
                header.getInt(PARTITION_ENTRY_ARRAY_CRC32));
    }

    ByteBuffer readEntries(Device device, int sectorBytes) throws IOException {
        ByteBuffer entries = device.read(entriesAt * sectorBytes, entryCount * entryBytes);
        requireCrc("GPT: the checksum of the entries", entriesCrc, entries);
        return entries;
    }

    ByteBuffer encode() {
        ByteBuffer header = ByteBuffer.allocate(BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(0, SIGNATURE)
                .putInt(REVISION, 0x00010000)
                .putInt(HEADER_SIZE, BYTES)
                .putLong(MY_LBA, own)
                .putLong(ALTERNATE_LBA, alternate)
                .putLong(FIRST_USABLE_LBA, firstUsable)
                .putLong(LAST_USABLE_LBA, lastUsable)
                .putLong(PARTITION_ENTRY_LBA, entriesAt)
                .putInt(NUMBER_OF_PARTITION_ENTRIES, entryCount)
                .putInt(SIZE_OF_PARTITION_ENTRY, entryBytes)
                .putInt(PARTITION_ENTRY_ARRAY_CRC32, entriesCrc);
        Guids.put(header, DISK_GUID, disk);
        return header.putInt(HEADER_CRC32, crc(header));
    }

    static int crc(ByteBuffer bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes.duplicate());
        return (int) crc.getValue();
    }

    private static void requireCrc(String what, int stored, ByteBuffer bytes) throws CorruptException {
        if (!Checksum.matches(stored, crc(bytes))) {
            throw CorruptException.mismatch(what, Integer.toUnsignedLong(stored), Integer.toUnsignedLong(crc(bytes)));
        }
    }
}
