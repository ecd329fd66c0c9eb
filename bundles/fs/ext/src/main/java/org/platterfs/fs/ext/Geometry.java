package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.nio.ByteBuffer;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;

/**
 * How a filesystem is divided into blocks, clusters and groups, and where the groups' fixed parts lie.
 *
 * @param clusterShift the logarithm of the blocks in a cluster, which is the unit of allocation: 0 without bigalloc
 * @param plainDescriptorBlocks how many descriptor blocks follow a superblock; any others are placed as meta_bg says
 * @param backupGroups the groups that have a copy of the superblock; null if all have
 */
record Geometry(
        int blockBytes,
        int clusterShift,
        long firstBlock,
        long blocks,
        int clustersPerGroup,
        int groups,
        int inodesPerGroup,
        int inodeBytes,
        long firstInode,
        int descriptorBytes,
        long plainDescriptorBlocks,
        int reservedDescriptorBlocks,
        @Nullable SortedSet<Integer> backupGroups) {

    static Geometry parse(ByteBuffer raw) throws CorruptException {
        int logBlock = (int) field("block size exponent", u32(raw, Superblock.S_LOG_BLOCK_SIZE), 0, 6);
        int blockBytes = 1024 << logBlock;
        long blocksPerGroup = u32(raw, Superblock.S_BLOCKS_PER_GROUP);
        int shift = 0;
        if (FeatureFlag.BIGALLOC.isSetIn(raw)) {
            long logCluster = u32(raw, Superblock.S_LOG_CLUSTER_SIZE);
            shift = (int) field("cluster size exponent", logCluster, logBlock, 20) - logBlock;
            long expected = u32(raw, Superblock.S_CLUSTERS_PER_GROUP) << shift;
            field("blocks per group", blocksPerGroup, expected, expected);
        }
        int clustersPerGroup = (int) field("clusters per group", blocksPerGroup >> shift, 8, 8L * blockBytes);
        long expectedFirst = blockBytes == 1024 && !FeatureFlag.BIGALLOC.isSetIn(raw) ? 1 : 0;
        long first = field("first data block", u32(raw, Superblock.S_FIRST_DATA_BLOCK), expectedFirst, expectedFirst);

        boolean wide = FeatureFlag.WIDE.isSetIn(raw);
        long blocks =
                u32(raw, Superblock.S_BLOCKS_COUNT_LO) | (wide ? u32(raw, Superblock.S_BLOCKS_COUNT_HI) << 32 : 0);
        field("block count", blocks, first + 2, Math.min(1L << 48, Long.MAX_VALUE / 2 / blockBytes));
        int groups = (int) field("group count", divideUp(blocks - first, blocksPerGroup), 1, Integer.MAX_VALUE);
        int inodesPerGroup =
                (int) field("inodes per group", u32(raw, Superblock.S_INODES_PER_GROUP), 1, 8L * blockBytes);
        long inodes = (long) groups * inodesPerGroup;
        field("inode count", u32(raw, Superblock.S_INODES_COUNT), inodes, inodes);

        boolean dynamic = u32(raw, Superblock.S_REV_LEVEL) > 0;
        int inodeBytes = dynamic ? size("inode size", u16(raw, Superblock.S_INODE_SIZE), 128, blockBytes) : 128;
        long firstInode = dynamic ? u32(raw, Superblock.S_FIRST_INO) : Inode.FIRST_ORDINARY;
        field("first inode", firstInode, Inode.FIRST_ORDINARY, inodes);
        int descriptorBytes = wide ? size("descriptor size", u16(raw, Superblock.S_DESC_SIZE), 64, 1024) : 32;
        long descriptorBlocks = divideUp(groups, blockBytes / descriptorBytes);
        long plain = FeatureFlag.META_BG.isSetIn(raw)
                ? field("first meta group", u32(raw, Superblock.S_FIRST_META_BG), 0, descriptorBlocks)
                : descriptorBlocks;
        return new Geometry(
                blockBytes,
                shift,
                first,
                blocks,
                clustersPerGroup,
                groups,
                inodesPerGroup,
                inodeBytes,
                firstInode,
                descriptorBytes,
                plain,
                u16(raw, Superblock.S_RESERVED_GDT_BLOCKS),
                backupGroups(raw, groups));
    }

    static long divideUp(long dividend, long divisor) {
        return (dividend + divisor - 1) / divisor;
    }

    long inodes() {
        return (long) groups * inodesPerGroup;
    }

    int clusterBlocks() {
        return 1 << clusterShift;
    }

    long clusters() {
        return divideUp(blocks - firstBlock, clusterBlocks());
    }

    long clusterOf(long block) {
        return (block - firstBlock) >> clusterShift;
    }

    long blockOf(long cluster) {
        return (cluster << clusterShift) + firstBlock;
    }

    long firstClusterOf(int group) {
        return (long) group * clustersPerGroup;
    }

    long firstBlockOf(int group) {
        return blockOf(firstClusterOf(group));
    }

    int clustersIn(int group) {
        return (int) Math.min(clustersPerGroup, clusters() - firstClusterOf(group));
    }

    long inodeTableBlocks() {
        return divideUp((long) inodesPerGroup * inodeBytes, blockBytes);
    }

    /** Returns whether a range lies within the filesystem and behind the primary superblock. */
    boolean holds(long block, long count) {
        return block > superblockOf(0) && block <= blocks - count;
    }

    boolean hasSuperblock(int group) {
        return group == 0 || backupGroups == null || backupGroups.contains(group);
    }

    /** Returns the block where a group has its superblock, if it has one. */
    long superblockOf(int group) {
        return group == 0 ? Superblock.OFFSET / blockBytes : firstBlockOf(group);
    }

    /** Returns how many blocks at the start of a group hold the superblock and descriptors, or are kept for them. */
    long headerBlocks(int group) {
        int perBlock = blockBytes / descriptorBytes;
        long header = superblockOf(group) - firstBlockOf(group) + (hasSuperblock(group) ? 1 : 0);
        if (group / perBlock < plainDescriptorBlocks) {
            return header + (hasSuperblock(group) ? plainDescriptorBlocks + reservedDescriptorBlocks : 0);
        }
        int position = group % perBlock;
        return header + (position <= 1 || position == perBlock - 1 ? 1 : 0);
    }

    /** Returns the byte offset of a group's primary descriptor. */
    long descriptorOffset(int group) {
        int perBlock = blockBytes / descriptorBytes;
        int leader = group - group % perBlock;
        long block = group / perBlock < plainDescriptorBlocks
                ? superblockOf(0) + 1 + group / perBlock
                : superblockOf(leader) + (hasSuperblock(leader) ? 1 : 0);
        return block * blockBytes + (long) (group % perBlock) * descriptorBytes;
    }

    private static @Nullable SortedSet<Integer> backupGroups(ByteBuffer raw, int groups) {
        SortedSet<Integer> backups = new TreeSet<>();
        if (FeatureFlag.SPARSE_SUPER2.isSetIn(raw)) {
            backups.add(raw.getInt(Superblock.S_BACKUP_BGS));
            backups.add(raw.getInt(Superblock.S_BACKUP_BGS + 4));
        } else if (FeatureFlag.SPARSE_SUPER.isSetIn(raw)) {
            for (int base = 3; base <= 7; base += 2) {
                for (long power = 1; power < groups; power *= base) {
                    backups.add((int) power);
                }
            }
        } else {
            return null;
        }
        return backups;
    }

    private static long field(String name, long value, long min, long max) throws CorruptException {
        return value >= min && value <= max
                ? value
                : CorruptException.requireRange("ext: superblock: " + name, value, min, max);
    }

    private static int size(String name, int bytes, int min, int max) throws CorruptException {
        if (Long.bitCount(field(name, bytes, min, max)) != 1) {
            throw new CorruptException("ext: superblock: " + name + " is " + bytes + ", should be a power of two");
        }
        return bytes;
    }
}
