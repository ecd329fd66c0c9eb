package org.platterfs.block.lvm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.disks.Occupancy;

/**
 * A physical volume's label and header.
 *
 * @param areas its metadata areas
 */
record PhysicalVolume(Device device, String id, List<Slice> areas) {
    private static final int SECTOR_BYTES = 512;
    private static final int LABEL_SECTORS = 4;
    private static final int SECTOR_XL = 8;
    private static final int CRC_XL = 16;
    private static final int OFFSET_XL = 20;
    private static final int TYPE = 24;
    private static final int MDA_MAGIC = 4;
    private static final int MDA_SIZE = 32;
    private static final int RAW_LOCATION = 40;
    private static final int LOCATION_IGNORED = 1;
    private static final int INITIAL_CRC = 0xF597A6CF;
    private static final int MAX_TEXT_BYTES = 16 << 20;

    /** Returns the physical volume that a device is, or null. */
    static @Nullable PhysicalVolume find(Device device) throws IOException {
        for (int sector = 0; sector < Math.min(LABEL_SECTORS, device.size() / SECTOR_BYTES); sector++) {
            ByteBuffer label = device.read((long) sector * SECTOR_BYTES, SECTOR_BYTES);
            if (text(label, 0, 8).equals("LABELONE")
                    && text(label, TYPE, 8).equals("LVM2 001")
                    && label.getLong(SECTOR_XL) == sector) {
                return parse(device, label);
            }
        }
        return null;
    }

    private static PhysicalVolume parse(Device device, ByteBuffer label) throws IOException {
        verify("label", label.getInt(CRC_XL), label.slice(OFFSET_XL, SECTOR_BYTES - OFFSET_XL));
        int header = (int) CorruptException.requireRange(
                "lvm2: the offset of the header", label.getInt(OFFSET_XL), 32, SECTOR_BYTES - 72);
        String id =
                text(label, header, 32).replaceFirst("(?s)(.{6})(.{4})(.{4})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-$5-$6-");
        // The data areas come first. Each list ends with an offset of zero.
        List<Slice> areas = new ArrayList<>();
        int lists = 0;
        for (int at = header + 40; lists < 2 && at + 16 <= SECTOR_BYTES; at += 16) {
            if (label.getLong(at) == 0) {
                lists++;
            } else if (lists == 1) {
                areas.add(new Slice(device, label.getLong(at), label.getLong(at + 8)));
            }
        }
        return new PhysicalVolume(device, id, areas);
    }

    /** Returns a record of what lies on it, which has its label and its metadata so far. */
    Occupancy occupancy() throws IOException {
        Occupancy parts = new Occupancy("lvm2");
        parts.claim("the label", 0, LABEL_SECTORS * SECTOR_BYTES);
        for (Slice area : areas) {
            parts.claim("a metadata area", area.start(), area.size());
        }
        return parts;
    }

    /** Returns the newest metadata that is sound, or null if the volume holds none. */
    @Nullable
    VolumeGroup newestGroup() throws IOException {
        VolumeGroup newest = null;
        CorruptException damage = null;
        for (Slice area : areas) {
            try {
                VolumeGroup group = groupIn(area.start());
                newest = group != null && (newest == null || group.sequence() > newest.sequence()) ? group : newest;
            } catch (CorruptException e) {
                damage = e;
            }
        }
        if (newest == null && damage != null) {
            throw damage;
        }
        return newest;
    }

    private @Nullable VolumeGroup groupIn(long area) throws IOException {
        ByteBuffer header = device.read(area, SECTOR_BYTES);
        verify("metadata area at byte " + area, header.getInt(0), header.slice(MDA_MAGIC, SECTOR_BYTES - MDA_MAGIC));
        if (!text(header, MDA_MAGIC, 16).equals(" LVM2 x[5A%r0N*>")) {
            throw new CorruptException("lvm2: the metadata area at byte " + area + " lacks its magic number");
        } else if (header.getLong(RAW_LOCATION) == 0 || (header.getInt(RAW_LOCATION + 20) & LOCATION_IGNORED) != 0) {
            return null;
        }
        long size = header.getLong(MDA_SIZE);
        long offset = CorruptException.requireRange(
                "lvm2: the metadata's offset", header.getLong(RAW_LOCATION), SECTOR_BYTES, size - 1);
        int length = (int) CorruptException.requireRange(
                "lvm2: the metadata's size",
                header.getLong(RAW_LOCATION + 8),
                1,
                Math.min(MAX_TEXT_BYTES, size - SECTOR_BYTES));
        // The area is a ring, which starts again after its header.
        int beforeWrap = (int) Math.min(length, size - offset);
        ByteBuffer bytes = ByteBuffer.allocate(length)
                .put(device.read(area + offset, beforeWrap))
                .put(device.read(area + SECTOR_BYTES, length - beforeWrap))
                .flip();
        verify("metadata", header.getInt(RAW_LOCATION + 16), bytes.slice());
        return VolumeGroup.of(Section.parse(text(bytes, 0, length)));
    }

    private static String text(ByteBuffer bytes, int offset, int length) {
        return ISO_8859_1.decode(bytes.slice(offset, length)).toString();
    }

    /** LVM's CRC-32 has a start value of its own, which the JDK's cannot be given. */
    private static void verify(String what, int stored, ByteBuffer bytes) throws CorruptException {
        int crc = INITIAL_CRC;
        while (bytes.hasRemaining()) {
            crc ^= Byte.toUnsignedInt(bytes.get());
            for (int bit = 0; bit < 8; bit++) {
                crc = crc >>> 1 ^ (-(crc & 1) & 0xEDB88320);
            }
        }
        if (!Checksum.matches(stored, crc)) {
            throw CorruptException.mismatch(
                    "lvm2: the checksum of the " + what, Integer.toUnsignedLong(stored), Integer.toUnsignedLong(crc));
        }
    }
}
