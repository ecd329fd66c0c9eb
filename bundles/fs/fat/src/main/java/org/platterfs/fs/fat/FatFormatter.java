package org.platterfs.fs.fat;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import org.platterfs.api.Fault;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.support.dos.ClusterHeap;
import org.platterfs.support.dos.DosTime;
import org.platterfs.support.dos.SlotReader;
import org.platterfs.support.dos.VolumeSerial;

/** Writes an empty volume. */
final class FatFormatter {
    static final String NO_LABEL = "NO NAME";

    private static final int INFO_SECTOR = 1;
    private static final int BACKUP_SECTOR = 6;

    /** INT 18h, which has the BIOS try its next boot device, and a jump to itself. */
    private static final byte[] BOOT_CODE = {(byte) 0xCD, 0x18, (byte) 0xEB, (byte) 0xFE};

    private FatFormatter() {}

    static void format(Device device, FormatRequest request, DriverContext context) throws IOException {
        Geometry plan = Geometry.plan(request, device.size(), device.sectorSize());
        if (plan == null) {
            throw new VfsException(
                    Fault.INVALID,
                    String.format(
                            Locale.ROOT,
                            "%,d bytes are too small or too large for %s (fat12 goes up to 255 MiB, fat16 from 2.1 MiB"
                                    + " to 4 GiB, fat32 from 33 MiB to 2 TiB)",
                            device.size(),
                            request.type()));
        }
        ShortName label = label(request.label().isEmpty() ? NO_LABEL : request.label(), CodePage.of(context));
        ByteBuffer boot = bootSector(plan, label, VolumeSerial.choose(request, context));
        long sectorBytes = plan.sectorBytes();
        device.zero(0, plan.dataSector() * sectorBytes + plan.clusterBytes());
        device.write(0, boot.duplicate());
        if (plan.type() == FatType.FAT32) {
            device.write(BACKUP_SECTOR * sectorBytes, boot.duplicate());
            for (int sector : new int[] {INFO_SECTOR, BACKUP_SECTOR + INFO_SECTOR}) {
                device.write(sector * sectorBytes, FsInfo.sector(plan.clusters() - 1, ClusterHeap.FIRST));
            }
        }
        for (int copy = 0; copy < Geometry.TABLES; copy++) {
            device.write((plan.reservedSectors() + copy * plan.tableSectors()) * sectorBytes, firstEntries(plan));
        }
        if (!request.label().isEmpty()) {
            ShortEntry entry = new ShortEntry(new byte[SlotReader.SLOT_BYTES], plan.type(), DosTime.zone(context));
            entry.setName(label);
            entry.setAttributes(ShortEntry.ATTR_VOLUME_ID);
            entry.setTimes(context.clock().instant(), null, null);
            device.write(BootSector.parse(boot).rootStart(), ByteBuffer.wrap(entry.slots()));
        }
    }

    /** Lower case is kept, as mkfs.fat keeps it, so that the volume is found by the label that was asked for. */
    private static ShortName label(String text, CodePage codePage) throws VfsException {
        StringBuilder bytes = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            int encoded = Alias.allows(text.charAt(i)) ? codePage.encode(text.charAt(i)) : -1;
            if (encoded < 0) {
                throw new VfsException(
                        Fault.INVALID, "a FAT label cannot hold '" + Character.toString(text.codePointAt(i)) + "'");
            }
            bytes.append((char) encoded);
        }
        if (bytes.length() > ShortName.BYTES || text.startsWith(" ")) {
            throw new VfsException(Fault.INVALID, "a FAT label has at most 11 characters, and starts with no space");
        }
        return ShortName.of(bytes.toString(), "", 0);
    }

    /** The media descriptor, an end mark, and on FAT32 the root's one cluster. */
    private static ByteBuffer firstEntries(Geometry plan) {
        if (plan.type() == FatType.FAT32) {
            int end = plan.type().endMark();
            return ByteBuffer.allocate(3 * Integer.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt((end & ~0xFF) | plan.medium().descriptor())
                    .putInt(end)
                    .putInt(end)
                    .flip();
        }
        byte[] entries = new byte[2 * plan.type().bits / 8];
        Arrays.fill(entries, (byte) 0xFF);
        entries[0] = (byte) plan.medium().descriptor();
        return ByteBuffer.wrap(entries);
    }

    private static ByteBuffer bootSector(Geometry plan, ShortName label, int serial) {
        boolean wide = plan.type() == FatType.FAT32;
        int extended = wide ? BootSector.EXTENDED_AT_32 : BootSector.EXTENDED_AT_16;
        int code = extended + BootSector.BS_FIL_SYS_TYPE + 8;
        ByteBuffer sector = ByteBuffer.allocate(BootSector.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(0, new byte[] {(byte) 0xEB, (byte) (code - 2), (byte) 0x90})
                // The specification recommends this name, since some drivers check it.
                .put(BootSector.BS_OEM_NAME, "MSWIN4.1".getBytes(US_ASCII))
                .putChar(BootSector.BPB_BYTS_PER_SEC, (char) plan.sectorBytes())
                .put(BootSector.BPB_SEC_PER_CLUS, (byte) plan.sectorsPerCluster())
                .putChar(BootSector.BPB_RSVD_SEC_CNT, (char) plan.reservedSectors())
                .put(BootSector.BPB_NUM_FATS, (byte) Geometry.TABLES)
                .putChar(BootSector.BPB_ROOT_ENT_CNT, (char) plan.rootSlots())
                .put(BootSector.BPB_MEDIA, (byte) plan.medium().descriptor())
                .putChar(BootSector.BPB_SEC_PER_TRK, (char) plan.medium().sectorsPerTrack())
                .putChar(BootSector.BPB_NUM_HEADS, (char) plan.medium().heads())
                .put(extended, (byte) (plan.medium().isFloppy() ? 0 : 0x80))
                .put(extended + BootSector.BS_BOOT_SIG, (byte) BootSector.HAS_LABEL)
                .putInt(extended + BootSector.BS_VOL_ID, serial)
                .put(extended + BootSector.BS_VOL_LAB, label.bytes())
                .put(extended + BootSector.BS_FIL_SYS_TYPE, (plan.type().name() + "   ").getBytes(US_ASCII))
                .put(code, BOOT_CODE)
                .putChar(BootSector.BYTES - 2, (char) 0xAA55);
        if (!wide && plan.sectors() <= 0xFFFF) {
            sector.putChar(BootSector.BPB_TOT_SEC16, (char) plan.sectors());
        } else {
            sector.putInt(BootSector.BPB_TOT_SEC32, (int) plan.sectors());
        }
        return wide
                ? sector.putInt(BootSector.BPB_FAT_SZ32, (int) plan.tableSectors())
                        .putInt(BootSector.BPB_ROOT_CLUS, (int) ClusterHeap.FIRST)
                        .putChar(BootSector.BPB_FS_INFO, (char) INFO_SECTOR)
                        .putChar(BootSector.BPB_BK_BOOT_SEC, (char) BACKUP_SECTOR)
                : sector.putChar(BootSector.BPB_FAT_SZ16, (char) plan.tableSectors());
    }
}
