package org.platterfs.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.api.Space;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;

/**
 * The primary superblock.
 *
 * @param metadataUuid what version 5 stamps its metadata with
 */
record Superblock(
        boolean isVersion5,
        int blockBytes,
        int directoryBlockBytes,
        int inodeBytes,
        long blocks,
        long groupBlocks,
        int groupShift,
        long rootInode,
        long logStart,
        long logBlocks,
        boolean hasFileTypes,
        boolean ignoresCase,
        UUID metadataUuid,
        Space space) {
    private static final int MAGIC = 0x58465342;
    private static final int MIN_BYTES = 512;
    private static final int VERSION_DIRV2 = 0x2000;
    private static final int VERSION_ASCII_CI = 0x4000;
    private static final int VERSION_MOREBITS = 0x8000;
    private static final int VERSION2_FTYPE = 0x200;
    private static final int INCOMPAT_FTYPE = 0x1;
    private static final int INCOMPAT_META_UUID = 0x4;
    private static final int INCOMPAT_NEEDSREPAIR = 0x10;
    /** Also sparse inodes, bigtime, large extent counts, exchange-range, parent pointers and metadata directories. */
    private static final int INCOMPAT_KNOWN = 0x1FF;

    static @Nullable Recognition recognise(Device device) throws IOException {
        if (device.size() < MIN_BYTES) {
            return null;
        }
        ByteBuffer sb = device.read(0, MIN_BYTES).duplicate().order(ByteOrder.BIG_ENDIAN);
        if (sb.getInt(0) != MAGIC || Integer.bitCount(sb.getInt(4)) != 1) {
            return null;
        }
        String label = Names.decode(sb, 108, 12).split("\0", -1)[0];
        return new Recognition(
                Recognition.Confidence.STRONG, "xfs", label, uuid(sb, 32).toString());
    }

    static Superblock read(Device device) throws IOException {
        ByteBuffer sb = device.read(0, MIN_BYTES).duplicate().order(ByteOrder.BIG_ENDIAN);
        if (sb.getInt(0) != MAGIC) {
            throw CorruptException.mismatch("XFS: the superblock's magic", Integer.toUnsignedLong(sb.getInt(0)), MAGIC);
        }
        int version = sb.getChar(100);
        boolean version5 = (version & 0xF) == 5;
        if (version5) {
            Crc.verify(
                    device.read(0, size("sector", sb.getChar(102), sb.get(121), 9, 15)), 224, () -> "XFS: superblock");
        } else if ((version & 0xF) != 4 || (version & VERSION_DIRV2) == 0) {
            throw new UnsupportedFeatureException(
                    (version & 0xF) == 4 ? "XFS: version 1 directories" : "XFS: version " + (version & 0xF));
        }
        int incompatible = version5 ? sb.getInt(216) : 0;
        if ((incompatible & ~INCOMPAT_KNOWN) != 0) {
            throw new UnsupportedFeatureException(
                    "XFS: incompatible features 0x" + Integer.toHexString(incompatible & ~INCOMPAT_KNOWN));
        } else if (sb.get(126) != 0 || (incompatible & INCOMPAT_NEEDSREPAIR) != 0) {
            throw new CorruptException("XFS: mkfs.xfs or xfs_repair has not finished with the volume");
        }
        int blockBytes = size("block", sb.getInt(4), sb.get(120), 9, 16);
        long groupBlocks = CorruptException.requireRange(
                "XFS: the size of an allocation group", sb.getInt(84), 64, Integer.MAX_VALUE);
        int groupShift = Long.SIZE - Long.numberOfLeadingZeros(groupBlocks - 1);
        CorruptException.requireRange("XFS: sb_agblklog", sb.get(124), groupShift, groupShift);
        long blocks = CorruptException.requireRange(
                "XFS: the number of blocks", sb.getLong(8), 1, Long.MAX_VALUE / blockBytes);
        long free = Math.max(0, Math.min(blocks, sb.getLong(144))) * blockBytes;
        // Some kernels wrote sb_features2 four bytes late.
        boolean fileTypes = version5
                ? (incompatible & INCOMPAT_FTYPE) != 0
                : (version & VERSION_MOREBITS) != 0 && ((sb.getInt(200) | sb.getInt(204)) & VERSION2_FTYPE) != 0;
        return new Superblock(
                version5,
                blockBytes,
                blockBytes << CorruptException.requireRange("XFS: sb_dirblklog", sb.get(192), 0, 16 - sb.get(120)),
                size("inode", sb.getChar(104), sb.get(122), 8, Math.min(11, sb.get(120))),
                blocks,
                groupBlocks,
                groupShift,
                sb.getLong(56),
                sb.getLong(48),
                Integer.toUnsignedLong(sb.getInt(96)),
                fileTypes,
                (version & VERSION_ASCII_CI) != 0,
                uuid(sb, (incompatible & INCOMPAT_META_UUID) != 0 ? 248 : 32),
                Space.of(blockBytes, blocks * blockBytes, free));
    }

    static UUID uuid(ByteBuffer buffer, int offset) {
        return new UUID(buffer.getLong(offset), buffer.getLong(offset + 8));
    }

    /** Returns where blocks start on the device. A block's number has its allocation group in the high bits. */
    long offsetOf(long block, long count) throws CorruptException {
        long group = block >>> groupShift;
        long inGroup = block & ((1L << groupShift) - 1);
        if (count <= 0
                || group > blocks / groupBlocks
                || inGroup + count > groupBlocks
                || group * groupBlocks + inGroup + count > blocks) {
            throw new CorruptException(
                    "XFS: " + count + " blocks from block " + block + " do not lie within an allocation group");
        }
        return (group * groupBlocks + inGroup) * blockBytes;
    }

    long offsetOfInode(long number) throws CorruptException {
        int perBlock = blockBytes / inodeBytes;
        return offsetOf(Long.divideUnsigned(number, perBlock), 1) + (number & (perBlock - 1)) * inodeBytes;
    }

    /** The superblock gives each size twice: in bytes, and as a logarithm. */
    private static int size(String what, int bytes, int shift, int minShift, int maxShift) throws CorruptException {
        if (shift < minShift || shift > maxShift || bytes != 1 << shift) {
            throw new CorruptException("XFS: the " + what + " size is " + bytes + " and 2^" + shift
                    + ", should be one of 2^" + minShift + " to 2^" + maxShift);
        }
        return bytes;
    }
}
