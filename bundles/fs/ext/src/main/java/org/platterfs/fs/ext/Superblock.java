package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Fields;

/** The primary superblock. What says where things are is parsed into a {@link Geometry}. */
final class Superblock {
    static final int OFFSET = 1024;
    static final int BYTES = 1024;

    static final int S_INODES_COUNT = 0x0;
    static final int S_BLOCKS_COUNT_LO = 0x4;
    static final int S_FIRST_DATA_BLOCK = 0x14;
    static final int S_LOG_BLOCK_SIZE = 0x18;
    static final int S_LOG_CLUSTER_SIZE = 0x1C;
    static final int S_BLOCKS_PER_GROUP = 0x20;
    static final int S_CLUSTERS_PER_GROUP = 0x24;
    static final int S_INODES_PER_GROUP = 0x28;
    static final int S_REV_LEVEL = 0x4C;
    static final int S_FIRST_INO = 0x54;
    static final int S_INODE_SIZE = 0x58;
    static final int S_RESERVED_GDT_BLOCKS = 0xCE;
    static final int S_DESC_SIZE = 0xFE;
    static final int S_FIRST_META_BG = 0x104;
    static final int S_BLOCKS_COUNT_HI = 0x150;
    static final int S_BACKUP_BGS = 0x24C;

    private static final int S_R_BLOCKS_COUNT_LO = 0x8;
    private static final int S_FREE_BLOCKS_COUNT_LO = 0xC;
    private static final int S_FREE_INODES_COUNT = 0x10;
    private static final int S_WTIME = 0x30;
    private static final int S_MAX_MNT_COUNT = 0x36;
    private static final int S_MAGIC = 0x38;
    private static final int S_STATE = 0x3A;
    private static final int S_ERRORS = 0x3C;
    private static final int S_LASTCHECK = 0x40;
    private static final int S_BLOCK_GROUP_NR = 0x5A;
    private static final int S_UUID = 0x68;
    private static final int S_VOLUME_NAME = 0x78;
    private static final int S_JOURNAL_INUM = 0xE0;
    private static final int S_LAST_ORPHAN = 0xE8;
    private static final int S_HASH_SEED = 0xEC;
    private static final int S_DEF_HASH_VERSION = 0xFC;
    private static final int S_JNL_BACKUP_TYPE = 0xFD;
    private static final int S_DEFAULT_MOUNT_OPTS = 0x100;
    private static final int S_MKFS_TIME = 0x108;
    private static final int S_JNL_BLOCKS = 0x10C;
    private static final int S_R_BLOCKS_COUNT_HI = 0x154;
    private static final int S_FREE_BLOCKS_COUNT_HI = 0x158;
    private static final int S_MIN_EXTRA_ISIZE = 0x15C;
    private static final int S_WANT_EXTRA_ISIZE = 0x15E;
    private static final int S_FLAGS = 0x160;
    private static final int S_LOG_GROUPS_PER_FLEX = 0x174;
    private static final int S_CHECKSUM_TYPE = 0x175;
    private static final int S_CHECKSUM_SEED = 0x270;
    private static final int S_WTIME_HI = 0x274;
    private static final int S_MKFS_TIME_HI = 0x276;
    private static final int S_LASTCHECK_HI = 0x277;
    private static final int S_ORPHAN_FILE_INUM = 0x280;
    private static final int S_CHECKSUM = 0x3FC;

    private static final int MAGIC = 0xEF53;
    private static final int STATE_CLEAN = 1;
    private static final int STATE_ERRORS = 2;
    private static final int SIGNED_HASH = 1;
    private static final int UNSIGNED_HASH = 2;
    private static final int ERRORS_CONTINUE = 1;
    private static final int MOUNT_WITH_XATTRS_AND_ACLS = 0xC;
    private static final int CHECKSUM_CRC32C = 1;
    private static final int LABEL_BYTES = 16;
    private static final int EXT3_INCOMPAT = 0x16;
    private static final int EXT3_RO_COMPAT = 0x7;

    private final ByteBuffer raw;
    private boolean changed;

    private Superblock(ByteBuffer raw) {
        this.raw = raw;
    }

    /** Returns the device's superblock unchecked, or null if the magic number is missing. */
    static @Nullable Superblock find(Device device) throws IOException {
        if (device.size() < OFFSET + BYTES) {
            return null;
        }
        ByteBuffer raw = device.read(OFFSET, BYTES);
        return u16(raw, S_MAGIC) == MAGIC ? new Superblock(LittleEndian.copy(raw)) : null;
    }

    /** Returns the superblock of a filesystem that the driver can read. */
    static Superblock read(Device device) throws IOException {
        ByteBuffer raw = LittleEndian.copy(device.read(OFFSET, BYTES));
        Superblock superblock = new Superblock(raw);
        if (u16(raw, S_MAGIC) != MAGIC) {
            throw CorruptException.mismatch("ext: superblock: magic", u16(raw, S_MAGIC), MAGIC);
        }
        if (superblock.has(FeatureFlag.METADATA_CSUM)) {
            if (u8(raw, S_CHECKSUM_TYPE) != CHECKSUM_CRC32C) {
                throw new UnsupportedFeatureException("ext: checksum type " + u8(raw, S_CHECKSUM_TYPE));
            }
            if (!Checksum.matches(raw.getInt(S_CHECKSUM), checksum(raw))) {
                throw CorruptException.mismatch(
                        "ext: superblock: checksum", u32(raw, S_CHECKSUM), Integer.toUnsignedLong(checksum(raw)));
            }
        }
        List<String> refused = FeatureFlag.named(raw, FeatureFlag.Support.NONE);
        if (!refused.isEmpty()) {
            throw new UnsupportedFeatureException("ext: feature " + String.join(", ", refused));
        }
        if (u32(raw, S_REV_LEVEL) > 1) {
            throw new UnsupportedFeatureException("ext: revision " + u32(raw, S_REV_LEVEL));
        }
        return superblock;
    }

    /** Returns the superblock of a filesystem that is about to be made. */
    static Superblock create(FormatPlan plan) {
        ByteBuffer raw = LittleEndian.allocate(BYTES);
        Superblock superblock = new Superblock(raw);
        plan.features().forEach(flag -> superblock.set(flag, true));
        int logBlockSize = Integer.numberOfTrailingZeros(plan.blockBytes()) - 10;
        superblock.putCount(S_BLOCKS_COUNT_LO, S_BLOCKS_COUNT_HI, plan.blocks());
        superblock.putCount(S_R_BLOCKS_COUNT_LO, S_R_BLOCKS_COUNT_HI, plan.blocks() / 20);
        raw.putInt(S_INODES_COUNT, (int) plan.inodes())
                .putInt(S_FIRST_DATA_BLOCK, plan.firstBlock())
                .putInt(S_LOG_BLOCK_SIZE, logBlockSize)
                .putInt(S_LOG_CLUSTER_SIZE, logBlockSize)
                .putInt(S_BLOCKS_PER_GROUP, plan.blocksPerGroup())
                .putInt(S_CLUSTERS_PER_GROUP, plan.blocksPerGroup())
                .putInt(S_INODES_PER_GROUP, plan.inodesPerGroup())
                .putShort(S_MAX_MNT_COUNT, (short) -1)
                .putShort(S_MAGIC, (short) MAGIC)
                .putShort(S_STATE, (short) STATE_CLEAN)
                .putShort(S_ERRORS, (short) ERRORS_CONTINUE)
                .putInt(S_REV_LEVEL, 1)
                .putInt(S_FIRST_INO, Inode.FIRST_ORDINARY)
                .putShort(S_INODE_SIZE, (short) FormatPlan.INODE_BYTES)
                .putShort(S_RESERVED_GDT_BLOCKS, (short) plan.reservedDescriptorBlocks())
                .put(S_DEF_HASH_VERSION, (byte) NameHash.HALF_MD4)
                .putInt(S_DEFAULT_MOUNT_OPTS, MOUNT_WITH_XATTRS_AND_ACLS)
                .putShort(S_MIN_EXTRA_ISIZE, (short) Inode.EXTRA_BYTES)
                .putShort(S_WANT_EXTRA_ISIZE, (short) Inode.EXTRA_BYTES)
                .putInt(S_FLAGS, SIGNED_HASH);
        if (plan.isExt4()) {
            raw.putShort(S_DESC_SIZE, (short) plan.descriptorBytes())
                    .put(S_LOG_GROUPS_PER_FLEX, (byte) Integer.numberOfTrailingZeros(plan.groupsPerFlex()))
                    .put(S_CHECKSUM_TYPE, (byte) CHECKSUM_CRC32C);
        }
        return superblock;
    }

    /** Gives a new filesystem what tells it from others. */
    void identify(String label, byte[] uuid, byte[] hashSeed, Instant now) throws VfsException {
        byte[] name = Names.encode(label);
        if (name.length > LABEL_BYTES || label.indexOf(0) >= 0) {
            throw new VfsException(Fault.INVALID, "an ext label has at most 16 bytes, and no NUL");
        }
        raw.put(S_VOLUME_NAME, name).put(S_UUID, uuid).put(S_HASH_SEED, hashSeed);
        putTime(S_MKFS_TIME, S_MKFS_TIME_HI, now);
        putTime(S_LASTCHECK, S_LASTCHECK_HI, now);
    }

    Geometry geometry() throws CorruptException {
        return Geometry.parse(raw);
    }

    /** Returns whether the fields that every revision has make sense, as a chance magic number's would not. */
    boolean isPlausible() {
        return u32(raw, S_LOG_BLOCK_SIZE) <= 6 && u32(raw, S_FIRST_DATA_BLOCK) <= 1 && u32(raw, S_BLOCKS_PER_GROUP) > 0;
    }

    boolean has(FeatureFlag flag) {
        return flag.isSetIn(raw);
    }

    void set(FeatureFlag flag, boolean on) {
        if (has(flag) != on) {
            edit().putInt(flag.word.offset, raw.getInt(flag.word.offset) ^ flag.bit);
        }
    }

    /** Revision 0 has no feature bits, so it cannot take large files or extended attributes. */
    boolean takesFeatures() {
        return raw.getInt(S_REV_LEVEL) > 0;
    }

    /** Returns the type as {@code blkid} would. */
    String type() {
        if (has(FeatureFlag.JOURNAL_DEV)) {
            return "jbd";
        }
        boolean beyondExt3 = (raw.getInt(FeatureFlag.Word.INCOMPAT.offset) & ~EXT3_INCOMPAT) != 0
                || (raw.getInt(FeatureFlag.Word.RO_COMPAT.offset) & ~EXT3_RO_COMPAT) != 0;
        return beyondExt3 ? "ext4" : has(FeatureFlag.HAS_JOURNAL) ? "ext3" : "ext2";
    }

    String label() {
        return Fields.text(raw, S_VOLUME_NAME, LABEL_BYTES);
    }

    ByteBuffer uuid() {
        return raw.slice(S_UUID, 16);
    }

    String uuidText() {
        return Fields.uuid(raw, S_UUID);
    }

    int checksumSeed() {
        return has(FeatureFlag.METADATA_CSUM_SEED) ? raw.getInt(S_CHECKSUM_SEED) : Crc.crc32c(~0, raw, S_UUID, 16);
    }

    NameHash nameHash() {
        int[] seed = new int[4];
        Arrays.setAll(seed, i -> raw.getInt(S_HASH_SEED + 4 * i));
        return new NameHash(seed, (raw.getInt(S_FLAGS) & UNSIGNED_HASH) != 0);
    }

    int defaultHashVersion() {
        return u8(raw, S_DEF_HASH_VERSION);
    }

    int wantedExtraInodeBytes() {
        return Math.max(u16(raw, S_MIN_EXTRA_ISIZE), u16(raw, S_WANT_EXTRA_ISIZE));
    }

    /** Returns why it would not be safe to write, or null. */
    @Nullable
    String whyReadOnly() {
        List<String> features = FeatureFlag.named(raw, FeatureFlag.Support.READ);
        if (!features.isEmpty()) {
            return type() + " with the feature " + String.join(", ", features) + " cannot be written";
        } else if ((u16(raw, S_STATE) & STATE_ERRORS) != 0) {
            return type() + " is marked as having errors: run e2fsck";
        }
        return isClean() ? null : type() + " was not unmounted cleanly: run e2fsck";
    }

    boolean isClean() {
        return (u16(raw, S_STATE) & STATE_CLEAN) != 0;
    }

    void markErrors() {
        edit().putShort(S_STATE, (short) (u16(raw, S_STATE) | STATE_ERRORS));
    }

    long reservedBlocks() {
        return count(S_R_BLOCKS_COUNT_LO, S_R_BLOCKS_COUNT_HI);
    }

    long freeBlocks() {
        return count(S_FREE_BLOCKS_COUNT_LO, S_FREE_BLOCKS_COUNT_HI);
    }

    long freeInodes() {
        return u32(raw, S_FREE_INODES_COUNT);
    }

    void setFreeBlocks(long blocks) {
        putCount(S_FREE_BLOCKS_COUNT_LO, S_FREE_BLOCKS_COUNT_HI, blocks);
    }

    void setFreeInodes(long inodes) {
        edit().putInt(S_FREE_INODES_COUNT, (int) inodes);
    }

    /** Returns 0 if the journal is on another device. */
    long journalInode() {
        return u32(raw, S_JOURNAL_INUM);
    }

    /** Names the journal, with the copy of its block pointers and size from which e2fsck can restore its inode. */
    void setJournal(Inode journal) {
        edit().putInt(S_JOURNAL_INUM, (int) journal.number)
                .put(S_JNL_BACKUP_TYPE, (byte) 1)
                .put(S_JNL_BLOCKS, journal.pointers(), 0, Inode.POINTER_BYTES)
                .putInt(S_JNL_BLOCKS + Inode.POINTER_BYTES, (int) (journal.size() >>> 32))
                .putInt(S_JNL_BLOCKS + Inode.POINTER_BYTES + 4, (int) journal.size());
    }

    long orphanFileInode() {
        return u32(raw, S_ORPHAN_FILE_INUM);
    }

    long lastOrphan() {
        return u32(raw, S_LAST_ORPHAN);
    }

    void setLastOrphan(long inode) {
        if (inode != lastOrphan()) {
            edit().putInt(S_LAST_ORPHAN, (int) inode);
        }
    }

    /** Notes that the filesystem changed, so that its time of writing is renewed. */
    ByteBuffer edit() {
        changed = true;
        return raw;
    }

    void flush(Device device, Clock clock) throws IOException {
        if (changed) {
            putTime(S_WTIME, S_WTIME_HI, clock.instant());
            device.write(OFFSET, sealed(LittleEndian.copy(raw)));
            changed = false;
        }
    }

    /** Writes the flushed superblock again, with or without the state that makes e2fsck check it. */
    void markDirty(Device device, boolean dirty) throws IOException {
        device.write(OFFSET, sealed(dirty ? unclean() : LittleEndian.copy(raw)));
    }

    /** Returns the copy for a group. It is not marked clean, because it is not kept up to date. */
    ByteBuffer backup(int group) {
        return sealed(unclean().putShort(S_BLOCK_GROUP_NR, (short) Math.min(group, 0xFFFF)));
    }

    private ByteBuffer unclean() {
        return LittleEndian.copy(raw).putShort(S_STATE, (short) (u16(raw, S_STATE) & ~STATE_CLEAN));
    }

    private ByteBuffer sealed(ByteBuffer copy) {
        return has(FeatureFlag.METADATA_CSUM) ? copy.putInt(S_CHECKSUM, checksum(copy)) : copy;
    }

    private static int checksum(ByteBuffer bytes) {
        return Crc.crc32c(~0, bytes, 0, S_CHECKSUM);
    }

    private long count(int low, int high) {
        return u32(raw, low) | (has(FeatureFlag.WIDE) ? u32(raw, high) << 32 : 0);
    }

    private void putCount(int low, int high, long value) {
        edit().putInt(low, (int) value);
        if (has(FeatureFlag.WIDE)) {
            raw.putInt(high, (int) (value >>> 32));
        }
    }

    private void putTime(int low, int high, Instant time) {
        long seconds = Math.max(0, time.getEpochSecond());
        raw.putInt(low, (int) seconds).put(high, (byte) (seconds >>> 32));
    }
}
