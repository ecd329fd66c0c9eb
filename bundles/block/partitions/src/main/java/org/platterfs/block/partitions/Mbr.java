package org.platterfs.block.partitions;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.block.partitions.BootRecord.Slot;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Slice;

/** Reads the DOS partition table, and numbers its partitions as Linux does: logical ones from 5. */
final class Mbr {
    private static final int MAX_EXTENDED_RECORDS = 1024;
    private static final int LARGE_SECTOR = 4096;
    private static final int MIB = 1 << 20;

    private final Device device;
    private final BootRecord master;
    private final int sectorBytes;
    private final List<Partition> partitions = new ArrayList<>();
    private final List<Slice> records = new ArrayList<>();
    private int nextLogical = BootRecord.SLOTS + 1;

    private Mbr(Device device, BootRecord master, int sectorBytes) {
        this.device = device;
        this.master = master;
        this.sectorBytes = sectorBytes;
    }

    /** A filesystem's boot sector has the same signature, and code or text where the slots would be. */
    static @Nullable Recognition probe(Device device, ByteBuffer sector, BootRecord record) {
        if (record.slots().stream().anyMatch(slot -> (slot.status() & ~Slot.ACTIVE) != 0)) {
            return null;
        }
        List<Slot> used = record.used();
        long sectors = device.size() / device.sectorSize();
        Recognition.Confidence confidence;
        if (isVolumeBootSector(sector)) {
            // Partitioning a disk that was one filesystem leaves the start of its boot sector behind.
            boolean sound =
                    used.stream().allMatch(slot -> slot.type() != 0 && slot.first() > 0 && slot.end() <= sectors);
            if (used.isEmpty() || !sound || overlap(used)) {
                return null;
            }
            confidence = Recognition.Confidence.STRONG;
        } else {
            boolean any = used.stream().anyMatch(slot -> slot.first() > 0 && slot.first() < sectors);
            confidence = any ? Recognition.Confidence.STRONG : Recognition.Confidence.WEAK;
        }
        return new Recognition(confidence, "mbr", "", diskId(record));
    }

    /**
     * The table does not say how large its sectors are. A disk with 4096-byte sectors gives itself away by a first
     * partition at 1 MiB, with nothing where 512-byte sectors would put it.
     */
    static int guessSectorBytes(Device device, BootRecord master) throws IOException {
        List<Slot> used = master.used();
        int first = MIB / LARGE_SECTOR;
        if (device.sectorSize() != BootRecord.BYTES
                || used.stream().mapToLong(Slot::first).min().orElse(0) != first
                || used.stream().anyMatch(slot -> slot.end() > device.size() / LARGE_SECTOR)) {
            return device.sectorSize();
        }
        ByteBuffer gap = ByteBuffer.allocate(128 << 10);
        device.read((long) first * BootRecord.BYTES, gap);
        return gap.flip().equals(ByteBuffer.allocate(gap.limit())) ? LARGE_SECTOR : BootRecord.BYTES;
    }

    static PartitionLayer read(Device device, BootRecord master, int sectorBytes, DriverContext context)
            throws IOException {
        Mbr table = new Mbr(device, master, sectorBytes);
        for (int i = 0; i < BootRecord.SLOTS; i++) {
            Slot slot = master.slots().get(i);
            if (slot.isUsed() && !slot.isExtended()) {
                table.add(i + 1, 0, slot);
            }
        }
        for (Slot slot : master.slots()) {
            if (slot.isExtended()) {
                try {
                    table.addLogical(slot);
                } catch (CorruptException e) {
                    context.warn(e.getReason() + "; logical partitions from p" + table.nextLogical + " on are missing");
                }
            }
        }
        return new PartitionLayer(device, sectorBytes, List.copyOf(table.partitions), List.copyOf(table.records));
    }

    private void addLogical(Slot extended) throws IOException {
        Set<Long> seen = new HashSet<>(Set.of(0L));
        for (long sector = extended.first(); ; ) {
            if (!seen.add(sector) || seen.size() > MAX_EXTENDED_RECORDS) {
                throw new CorruptException("MBR: the chain of extended boot records does not end, at sector " + sector);
            }
            BootRecord record = BootRecord.parse(device.read(sector * sectorBytes, BootRecord.BYTES));
            if (record == null && sector == extended.first()) {
                return;
            } else if (record == null) {
                throw new CorruptException("MBR: the extended boot record at sector " + sector + " has no signature");
            }
            records.add(new Slice(device, sector * sectorBytes, sectorBytes));
            Slot link = null;
            for (int i = 0; i < BootRecord.SLOTS; i++) {
                Slot slot = record.slots().get(i);
                // Only two slots are meant to be used, and some tools leave rubbish in the others.
                boolean believable = i < 2 || (slot.first() > 0 && sector + slot.end() <= extended.end());
                if (slot.isExtended()) {
                    link = link == null && i < 2 ? slot : link;
                } else if (slot.isUsed() && believable) {
                    CorruptException.requireRange(
                            "MBR: the start of a logical partition", slot.first(), 1, BootRecord.MAX_SECTORS);
                    add(nextLogical++, sector, slot);
                }
            }
            if (link == null) {
                return;
            }
            sector = extended.first() + link.first();
        }
    }

    private void add(int number, long origin, Slot slot) {
        String uuid = master.diskId() == 0
                ? ""
                : diskId(master) + "-" + HexFormat.of().toHexDigits((byte) number);
        partitions.add(new Partition(
                number, origin + slot.first(), slot.count(), "0x" + Integer.toHexString(slot.type()), uuid, ""));
    }

    private static String diskId(BootRecord record) {
        return record.diskId() == 0 ? "" : HexFormat.of().toHexDigits(record.diskId());
    }

    /** FAT and NTFS have a BIOS parameter block, with sizes of sector and cluster and a media byte. exFAT has its name. */
    private static boolean isVolumeBootSector(ByteBuffer sector) {
        int sectorBytes = sector.getChar(11);
        int media = Byte.toUnsignedInt(sector.get(21));
        return (sectorBytes >= 256
                        && Integer.bitCount(sectorBytes) == 1
                        && sector.get(13) != 0
                        && (media == 0xF0 || media >= 0xF8))
                || sector.slice(3, 8).equals(ByteBuffer.wrap("EXFAT   ".getBytes(US_ASCII)));
    }

    private static boolean overlap(List<Slot> slots) {
        List<Slot> sorted =
                slots.stream().sorted(Comparator.comparingLong(Slot::first)).toList();
        return IntStream.range(1, sorted.size())
                .anyMatch(i -> sorted.get(i).first() < sorted.get(i - 1).end());
    }
}
