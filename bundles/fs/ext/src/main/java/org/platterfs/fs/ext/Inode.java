package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.nio.ByteBuffer;
import java.time.Instant;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;

/** One inode's record. Any change puts it among those that the {@link InodeTable} will write. */
final class Inode {
    static final int ROOT = 2;
    static final int RESIZE = 7;
    static final int JOURNAL = 8;
    static final int FIRST_ORDINARY = 11;

    static final int BASE_BYTES = 128;
    static final int EXTRA_BYTES = 32;
    static final int POINTER_BYTES = 60;

    static final int IMMUTABLE = 0x10;
    static final int APPEND_ONLY = 0x20;
    static final int ENCRYPTED = 0x800;
    static final int INDEXED = 0x1000;
    static final int EXTENTS = 0x80000;
    static final int VERITY = 0x100000;
    static final int XATTR_VALUE = 0x200000;
    static final int INLINE_DATA = 0x10000000;
    static final int CASEFOLDED = 0x40000000;
    private static final int HUGE_FILE = 0x40000;
    private static final int PROJECT_INHERIT = 0x20000000;
    /** Synchronous updates, no dump, no access times, journalled data. */
    private static final int INHERITED = 0x8 | 0x40 | 0x80 | 0x4000;

    static final int I_VERSION = 0x24;
    private static final int I_MODE = 0x0;
    private static final int I_UID = 0x2;
    private static final int I_SIZE_LO = 0x4;
    private static final int I_DTIME = 0x14;
    private static final int I_GID = 0x18;
    private static final int I_LINKS_COUNT = 0x1A;
    private static final int I_BLOCKS_LO = 0x1C;
    private static final int I_FLAGS = 0x20;
    private static final int I_BLOCK = 0x28;
    private static final int I_GENERATION = 0x64;
    private static final int I_FILE_ACL_LO = 0x68;
    private static final int I_SIZE_HIGH = 0x6C;
    private static final int I_BLOCKS_HIGH = 0x74;
    private static final int I_FILE_ACL_HIGH = 0x76;
    private static final int I_UID_HIGH = 0x78;
    private static final int I_GID_HIGH = 0x7A;
    private static final int I_CHECKSUM_LO = 0x7C;
    private static final int I_EXTRA_ISIZE = 0x80;
    private static final int I_CHECKSUM_HI = 0x82;
    private static final int I_PROJID = 0x9C;

    final Volume volume;
    final long number;
    private final ByteBuffer raw;
    private boolean held;

    /** Wraps a record as it is, unchecked. */
    Inode(Volume volume, long number, ByteBuffer raw) {
        this.volume = volume;
        this.number = number;
        this.raw = raw;
    }

    static Inode parse(Volume volume, long number, ByteBuffer bytes) throws CorruptException {
        Inode inode = new Inode(volume, number, LittleEndian.copy(bytes));
        if (volume.checksummed && !Checksum.matches(inode.storedChecksum(), inode.checksum()) && !inode.isErased()) {
            throw inode.mismatch("checksum", inode.storedChecksum(), inode.checksum());
        }
        inode.validate();
        return inode;
    }

    static Inode create(Volume volume, long number, FileType type, int mode, int generation) {
        int bytes = volume.geometry.inodeBytes();
        Inode inode = new Inode(volume, number, LittleEndian.allocate(bytes));
        inode.edit().putShort(I_MODE, (short) (type.modeBits() | mode)).putInt(I_GENERATION, generation);
        if (bytes > BASE_BYTES) {
            int wanted = volume.superblock.wantedExtraInodeBytes() & ~3;
            boolean usable = wanted > EXTRA_BYTES && wanted <= bytes - BASE_BYTES;
            inode.raw.putShort(I_EXTRA_ISIZE, (short) (usable ? wanted : EXTRA_BYTES));
        }
        Instant now = volume.now();
        for (InodeTime time : InodeTime.values()) {
            time.set(inode, now);
        }
        return inode;
    }

    void validate() throws CorruptException {
        if (fieldsEnd() > raw.limit() || fieldsEnd() % 4 != 0) {
            throw corrupt(
                    "extra size is " + (fieldsEnd() - BASE_BYTES) + ", should be a multiple of 4 within the inode");
        }
        if (size() < 0 || size() > (1L << 32) * volume.blockBytes) {
            throw corrupt("size is " + Long.toUnsignedString(size()) + ", more than 2^32 blocks");
        }
        if (has(INLINE_DATA) && !volume.has(FeatureFlag.INLINE_DATA)) {
            throw corrupt("has inline data, but the filesystem lacks that feature");
        }
    }

    /** Returns the record, for reading. */
    ByteBuffer bytes() {
        return raw;
    }

    /** Returns the record, for changing. */
    ByteBuffer edit() {
        if (!held) {
            held = true;
            volume.inodes.hold(this);
        }
        return raw;
    }

    /** Returns the record as it is to be written. */
    ByteBuffer seal() {
        held = false;
        if (volume.checksummed && !isErased()) {
            int checksum = checksum();
            raw.putShort(I_CHECKSUM_LO, (short) checksum);
            if (fieldsEnd() > I_CHECKSUM_HI) {
                raw.putShort(I_CHECKSUM_HI, (short) (checksum >>> 16));
            }
        }
        return raw;
    }

    /** A record of zeros is a valid free inode whatever the clock says, which one with a deletion time is not. */
    void erase() {
        LittleEndian.clear(edit(), 0, raw.limit());
    }

    /** Returns where the fields end, and extended attributes may begin. */
    int fieldsEnd() {
        return BASE_BYTES + (raw.limit() > BASE_BYTES ? u16(raw, I_EXTRA_ISIZE) : 0);
    }

    /** Returns whether the inode is large enough for a 32-bit field. */
    boolean hasField(int offset) {
        return offset + 4 <= fieldsEnd();
    }

    FileType type() throws CorruptException {
        FileType type = FileType.ofMode(mode());
        if (type == null) {
            throw corrupt("mode is 0" + Integer.toOctalString(mode()) + ", which is no type of file");
        }
        return type;
    }

    boolean is(FileType type) {
        return (mode() & ~07777) == type.modeBits();
    }

    int mode() {
        return u16(raw, I_MODE);
    }

    void setPermissions(int bits) {
        edit().putShort(I_MODE, (short) ((mode() & ~07777) | (bits & 07777)));
    }

    long uid() {
        return u16(raw, I_UID) | (long) u16(raw, I_UID_HIGH) << 16;
    }

    long gid() {
        return u16(raw, I_GID) | (long) u16(raw, I_GID_HIGH) << 16;
    }

    void setOwner(long uid, long gid) {
        edit().putShort(I_UID, (short) uid).putShort(I_UID_HIGH, (short) (uid >>> 16));
        raw.putShort(I_GID, (short) gid).putShort(I_GID_HIGH, (short) (gid >>> 16));
    }

    long size() {
        boolean wide = is(FileType.FILE) || volume.has(FeatureFlag.LARGE_DIR);
        return u32(raw, I_SIZE_LO) | (wide ? u32(raw, I_SIZE_HIGH) << 32 : 0);
    }

    void setSize(long bytes) {
        edit().putInt(I_SIZE_LO, (int) bytes).putInt(I_SIZE_HIGH, (int) (bytes >>> 32));
        if (bytes > Integer.MAX_VALUE) {
            volume.superblock.set(FeatureFlag.LARGE_FILE, true);
        }
    }

    int links() {
        return u16(raw, I_LINKS_COUNT);
    }

    void setLinks(int links) {
        edit().putShort(I_LINKS_COUNT, (short) links);
    }

    boolean has(int flags) {
        return (raw.getInt(I_FLAGS) & flags) != 0;
    }

    void setFlag(int flag, boolean on) {
        edit().putInt(I_FLAGS, on ? raw.getInt(I_FLAGS) | flag : raw.getInt(I_FLAGS) & ~flag);
    }

    /** Takes over the flags and the project that a directory passes on to what is made in it. */
    void inherit(Inode parent) {
        if (is(FileType.FILE) || is(FileType.DIRECTORY)) {
            int passed = is(FileType.DIRECTORY) ? INHERITED | PROJECT_INHERIT : INHERITED;
            setFlag(parent.raw.getInt(I_FLAGS) & passed, true);
        }
        if (parent.has(PROJECT_INHERIT) && parent.hasField(I_PROJID) && hasField(I_PROJID)) {
            edit().putInt(I_PROJID, parent.raw.getInt(I_PROJID));
        }
    }

    /** Takes over the start of another record of the same file, but for what says which blocks and names it has. */
    void adopt(Inode other, int bytes) {
        ByteBuffer own = LittleEndian.copy(raw);
        int layout = EXTENTS | INDEXED | INLINE_DATA | HUGE_FILE;
        edit().put(0, other.raw, 0, bytes)
                .putInt(I_FLAGS, (other.raw.getInt(I_FLAGS) & ~layout) | (own.getInt(I_FLAGS) & layout))
                .put(I_DTIME, own, I_DTIME, 4)
                .put(I_LINKS_COUNT, own, I_LINKS_COUNT, 2)
                .put(I_BLOCKS_LO, own, I_BLOCKS_LO, 4)
                .put(I_BLOCK, own, I_BLOCK, POINTER_BYTES)
                .put(I_FILE_ACL_LO, own, I_FILE_ACL_LO, 4)
                .put(I_BLOCKS_HIGH, own, I_BLOCKS_HIGH, 2)
                .put(I_FILE_ACL_HIGH, own, I_FILE_ACL_HIGH, 2);
    }

    long allocatedBytes() {
        if (!volume.has(FeatureFlag.HUGE_FILE)) {
            return u32(raw, I_BLOCKS_LO) * 512;
        }
        long units = u32(raw, I_BLOCKS_LO) | (long) u16(raw, I_BLOCKS_HIGH) << 32;
        return units * (has(HUGE_FILE) ? volume.blockBytes : 512);
    }

    /** Adds to the room that the inode takes, or with a negative number takes away. */
    void chargeClusters(long clusters) {
        long bytes = allocatedBytes() + (clusters << volume.geometry.clusterShift()) * volume.blockBytes;
        long sectors = Math.max(0, bytes / 512);
        setFlag(HUGE_FILE, false);
        raw.putInt(I_BLOCKS_LO, (int) sectors);
        if (volume.has(FeatureFlag.HUGE_FILE)) {
            raw.putShort(I_BLOCKS_HIGH, (short) (sectors >>> 32));
        }
    }

    /** Returns a view of {@code i_block}. Call {@link #edit} before changing it. */
    ByteBuffer pointers() {
        return Fields.slice(raw, I_BLOCK, POINTER_BYTES);
    }

    /** Returns whether {@code i_block} leads to blocks, and does not hold content or a device number. */
    boolean hasBlockTree() {
        return !has(INLINE_DATA)
                && (is(FileType.FILE)
                        || is(FileType.DIRECTORY)
                        || (is(FileType.SYMLINK) && SymbolicLink.isInBlock(this)));
    }

    long xattrBlock() {
        return u32(raw, I_FILE_ACL_LO) | (volume.has(FeatureFlag.WIDE) ? (long) u16(raw, I_FILE_ACL_HIGH) << 32 : 0);
    }

    void setXattrBlock(long block) {
        edit().putInt(I_FILE_ACL_LO, (int) block);
        if (volume.has(FeatureFlag.WIDE)) {
            raw.putShort(I_FILE_ACL_HIGH, (short) (block >>> 32));
        }
    }

    /** An orphan keeps the number of the next in its time of deletion. */
    long nextOrphan() {
        return u32(raw, I_DTIME);
    }

    void setNextOrphan(long next) {
        if (next != nextOrphan()) {
            edit().putInt(I_DTIME, (int) next);
        }
    }

    int generation() {
        return raw.getInt(I_GENERATION);
    }

    /** Notes a change to the attributes. */
    void markChanged() {
        InodeTime.CHANGED.set(this, volume.now());
    }

    /** Notes a change to the content. */
    void markModified() {
        Instant now = volume.now();
        InodeTime.CHANGED.set(this, now);
        InodeTime.MODIFIED.set(this, now);
    }

    /** Returns the seed for the checksums of the inode and of its blocks. */
    int checksumSeed() {
        return Crc.crc32c(Crc.crc32c(volume.checksumSeed, (int) number), generation());
    }

    CorruptException corrupt(String what) {
        return new CorruptException("ext: inode " + number + ": " + what);
    }

    CorruptException mismatch(String what, int found, int expected) {
        return CorruptException.mismatch(
                "ext: inode " + number + ": " + what, Integer.toUnsignedLong(found), Integer.toUnsignedLong(expected));
    }

    /** Returns a block that the inode points to, if it and those behind it are within the filesystem. */
    long requireBlocks(long block, long count) throws CorruptException {
        if (!volume.geometry.holds(block, count)) {
            throw corrupt("points to " + count + " blocks at " + block + ", but the filesystem's data is in blocks "
                    + (volume.geometry.superblockOf(0) + 1) + " to " + (volume.geometry.blocks() - 1));
        }
        return block;
    }

    private boolean isErased() {
        return mode() == 0 && raw.slice(0, BASE_BYTES).equals(ByteBuffer.allocate(BASE_BYTES));
    }

    private int storedChecksum() {
        return u16(raw, I_CHECKSUM_LO) | (fieldsEnd() > I_CHECKSUM_HI ? u16(raw, I_CHECKSUM_HI) << 16 : 0);
    }

    private int checksum() {
        if (fieldsEnd() <= I_CHECKSUM_HI) {
            return Crc.crc32cAround(checksumSeed(), raw, I_CHECKSUM_LO, 2) & 0xFFFF;
        }
        ByteBuffer blank =
                LittleEndian.copy(raw).putShort(I_CHECKSUM_LO, (short) 0).putShort(I_CHECKSUM_HI, (short) 0);
        return Crc.crc32c(checksumSeed(), blank, 0, blank.limit());
    }
}
