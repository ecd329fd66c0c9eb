package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;

/** One entry of the table of block groups. */
final class GroupDescriptor {
    static final int INODE_UNINIT = 1;
    static final int BLOCK_UNINIT = 2;
    static final int INODE_ZEROED = 4;

    private static final int BG_FLAGS = 0x12;
    private static final int BG_CHECKSUM = 0x1E;

    /** The fields that have a high half in descriptors of 64 bytes. */
    enum Field {
        BLOCK_BITMAP(0x0, 0x20, 32),
        INODE_BITMAP(0x4, 0x24, 32),
        INODE_TABLE(0x8, 0x28, 32),
        FREE_CLUSTERS(0xC, 0x2C, 16),
        FREE_INODES(0xE, 0x2E, 16),
        DIRECTORIES(0x10, 0x30, 16),
        BLOCK_BITMAP_CHECKSUM(0x18, 0x38, 16),
        INODE_BITMAP_CHECKSUM(0x1A, 0x3A, 16),
        UNUSED_INODES(0x1C, 0x32, 16);

        private final int low;
        private final int high;
        private final int halfBits;

        Field(int low, int high, int halfBits) {
            this.low = low;
            this.high = high;
            this.halfBits = halfBits;
        }
    }

    final int group;
    private final Volume volume;
    private final ByteBuffer raw;
    private final boolean wide;
    private boolean changed;

    GroupDescriptor(Volume volume, int group, ByteBuffer raw) {
        this.volume = volume;
        this.group = group;
        this.raw = raw;
        wide = raw.limit() >= 64;
    }

    static GroupDescriptor read(Volume volume, int group) throws IOException {
        Geometry geometry = volume.geometry;
        ByteBuffer raw = volume.device.read(geometry.descriptorOffset(group), geometry.descriptorBytes());
        GroupDescriptor descriptor = new GroupDescriptor(volume, group, LittleEndian.copy(raw));
        if (descriptor.isChecksummed() && !Checksum.matches(u16(raw, BG_CHECKSUM), descriptor.checksum())) {
            throw descriptor.mismatch("descriptor checksum", u16(raw, BG_CHECKSUM), descriptor.checksum());
        }
        descriptor.requireInside(Field.BLOCK_BITMAP, 1, "block bitmap");
        descriptor.requireInside(Field.INODE_BITMAP, 1, "inode bitmap");
        descriptor.requireInside(Field.INODE_TABLE, geometry.inodeTableBlocks(), "inode table");
        return descriptor;
    }

    /** Only descriptors with a checksum may say that parts of their group are not initialised. */
    boolean isChecksummed() {
        return volume.checksummed || volume.has(FeatureFlag.UNINIT_BG);
    }

    long get(Field field) {
        return half(field, field.low) | (wide ? half(field, field.high) << field.halfBits : 0);
    }

    void set(Field field, long value) {
        putHalf(field, field.low, value);
        if (wide) {
            putHalf(field, field.high, value >>> field.halfBits);
        }
    }

    void add(Field field, long amount) {
        set(field, get(field) + amount);
    }

    /** Returns as much of a bitmap's checksum as a descriptor holds. */
    long narrow(int checksum) {
        return wide ? Integer.toUnsignedLong(checksum) : checksum & 0xFFFF;
    }

    boolean has(int flag) {
        return isChecksummed() && (u16(raw, BG_FLAGS) & flag) != 0;
    }

    void setFlag(int flag, boolean on) {
        if (isChecksummed()) {
            raw.putShort(BG_FLAGS, (short) (on ? u16(raw, BG_FLAGS) | flag : u16(raw, BG_FLAGS) & ~flag));
            changed = true;
        }
    }

    void write(WriteBatch batch) throws IOException {
        if (changed) {
            if (isChecksummed()) {
                raw.putShort(BG_CHECKSUM, (short) checksum());
            }
            batch.add(volume.geometry.descriptorOffset(group), raw);
            changed = false;
        }
    }

    CorruptException corrupt(String what) {
        return new CorruptException("ext: group " + group + ": " + what);
    }

    CorruptException mismatch(String what, long found, long expected) {
        return CorruptException.mismatch("ext: group " + group + ": " + what, found, expected);
    }

    private void requireInside(Field field, long blocks, String name) throws CorruptException {
        if (!volume.geometry.holds(get(field), blocks)) {
            throw corrupt(name + " at block " + get(field) + " lies outside the filesystem");
        }
    }

    private long half(Field field, int offset) {
        return field.halfBits == 32 ? u32(raw, offset) : u16(raw, offset);
    }

    private void putHalf(Field field, int offset, long value) {
        changed = true;
        if (field.halfBits == 32) {
            raw.putInt(offset, (int) value);
        } else {
            raw.putShort(offset, (short) value);
        }
    }

    private int checksum() {
        if (volume.checksummed) {
            return Crc.crc32cAround(Crc.crc32c(volume.checksumSeed, group), raw, BG_CHECKSUM, 2) & 0xFFFF;
        }
        int crc = Crc.crc16(0xFFFF, volume.superblock.uuid(), 0, 16);
        crc = Crc.crc16(crc, LittleEndian.allocate(4).putInt(0, group), 0, 4);
        crc = Crc.crc16(crc, raw, 0, BG_CHECKSUM);
        return Crc.crc16(crc, raw, BG_CHECKSUM + 2, raw.limit() - BG_CHECKSUM - 2);
    }
}
