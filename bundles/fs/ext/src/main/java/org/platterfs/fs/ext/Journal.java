package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.fs.DistinctBlocks;

/** The journal's file and its superblock. Unlike the rest of the filesystem, the journal is big-endian. */
final class Journal {
    static final int MAGIC = 0xC03B3998;
    static final int H_BLOCKTYPE = 0x4;
    static final int H_SEQUENCE = 0x8;
    static final int HEADER_BYTES = 12;

    static final int WIDE = 0x2;
    static final int CHECKSUM_V2 = 0x8;
    static final int CHECKSUM_V3 = 0x10;
    static final int FAST_COMMIT = 0x20;

    private static final int KNOWN_INCOMPAT = 0x3F;
    private static final int COMPAT_CHECKSUM_V1 = 0x1;
    private static final int SUPERBLOCK_V1 = 3;
    private static final int SUPERBLOCK_V2 = 4;
    private static final int SUPERBLOCK_BYTES = 1024;
    private static final int DEFAULT_FAST_COMMIT_BLOCKS = 256;

    private static final int S_BLOCKSIZE = 0xC;
    private static final int S_MAXLEN = 0x10;
    private static final int S_FIRST = 0x14;
    private static final int S_SEQUENCE = 0x18;
    private static final int S_START = 0x1C;
    private static final int S_ERRNO = 0x20;
    private static final int S_FEATURE_COMPAT = 0x24;
    private static final int S_FEATURE_INCOMPAT = 0x28;
    private static final int S_FEATURE_RO_COMPAT = 0x2C;
    private static final int S_UUID = 0x30;
    private static final int S_NR_USERS = 0x40;
    private static final int S_NUM_FC_BLOCKS = 0x54;
    private static final int S_CHECKSUM = 0xFC;

    final Volume volume;
    private final Inode inode;
    private final DistinctBlocks seen = new DistinctBlocks();
    private final ByteBuffer header;

    Journal(Volume volume) throws IOException {
        this.volume = volume;
        inode = volume.inodes.read(volume.superblock.journalInode());
        if (!inode.is(FileType.FILE) || !inode.hasBlockTree()) {
            throw inode.corrupt("should be the journal");
        }
        header = read(0).slice(0, SUPERBLOCK_BYTES);
        if (header.getInt(0) != MAGIC) {
            throw inode.mismatch("journal superblock: magic", header.getInt(0), MAGIC);
        }
        CorruptException.requireRange(
                "ext: journal superblock: type", header.getInt(H_BLOCKTYPE), SUPERBLOCK_V1, SUPERBLOCK_V2);
        if (has(~KNOWN_INCOMPAT) || features(S_FEATURE_RO_COMPAT) != 0) {
            throw new UnsupportedFeatureException("ext: journal features 0x"
                    + Integer.toHexString(features(S_FEATURE_INCOMPAT) & ~KNOWN_INCOMPAT) + ", 0x"
                    + Integer.toHexString(features(S_FEATURE_RO_COMPAT)));
        }
        if (hasBlockChecksums() && !Checksum.matches(header.getInt(S_CHECKSUM), checksum())) {
            throw inode.mismatch("journal superblock: checksum", header.getInt(S_CHECKSUM), checksum());
        }
        long most = Math.min(inode.size(), volume.device.size()) / volume.blockBytes;
        CorruptException.requireRange(
                "ext: journal block size", header.getInt(S_BLOCKSIZE), volume.blockBytes, volume.blockBytes);
        CorruptException.requireRange("ext: journal length", blocks(), 2, most);
        CorruptException.requireRange("ext: first block of the journal's log", logFirst(), 1, logEnd() - 1);
        CorruptException.requireRange(
                "ext: start of the journal's log", start(), start() == 0 ? 0 : logFirst(), logEnd() - 1);
    }

    /** Gives a new filesystem an empty journal. */
    static void create(Volume volume, long blocks) throws IOException {
        Inode inode = Inode.create(volume, Inode.JOURNAL, FileType.FILE, 0600, 0);
        FileBlocks content = FileBlocks.initialise(inode);
        for (long logical = 0; logical < blocks; ) {
            logical = content.fill(Span.hole(logical, blocks - logical), false).end();
        }
        inode.setLinks(1);
        inode.setSize(blocks * volume.blockBytes);
        // An earlier journal's transactions could be taken for ours.
        content.zero(0, inode.size());
        ByteBuffer header = ByteBuffer.allocate(SUPERBLOCK_BYTES)
                .putInt(0, MAGIC)
                .putInt(H_BLOCKTYPE, SUPERBLOCK_V2)
                .putInt(S_BLOCKSIZE, volume.blockBytes)
                .putInt(S_MAXLEN, (int) blocks)
                .putInt(S_FIRST, 1)
                .putInt(S_SEQUENCE, 1)
                .put(S_UUID, volume.superblock.uuid(), 0, 16)
                .putInt(S_NR_USERS, 1);
        volume.device.write(content.find(0, 1).physical() * volume.blockBytes, header);
        volume.superblock.setJournal(inode);
    }

    /** Returns a big-endian copy of a block, read without the cache. */
    ByteBuffer read(long block) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(volume.blockBytes);
        volume.device.read(offsetOf(block), bytes);
        return bytes.clear();
    }

    long blocks() {
        return u32(header, S_MAXLEN);
    }

    long logFirst() {
        return u32(header, S_FIRST);
    }

    /** Returns where the circular log wraps round. Fast commits begin one block further on. */
    long logEnd() {
        long fast = u32(header, S_NUM_FC_BLOCKS);
        return blocks() - (!has(FAST_COMMIT) ? 0 : fast == 0 ? DEFAULT_FAST_COMMIT_BLOCKS : fast);
    }

    /** Returns the block of the oldest transaction, or 0 if the log is empty. */
    long start() {
        return u32(header, S_START);
    }

    int firstSequence() {
        return header.getInt(S_SEQUENCE);
    }

    boolean recordsError() {
        return header.getInt(S_ERRNO) != 0;
    }

    boolean has(int incompatible) {
        return (features(S_FEATURE_INCOMPAT) & incompatible) != 0;
    }

    boolean hasBlockChecksums() {
        return has(CHECKSUM_V2 | CHECKSUM_V3);
    }

    boolean hasTransactionChecksums() {
        return (features(S_FEATURE_COMPAT) & COMPAT_CHECKSUM_V1) != 0 && !hasBlockChecksums();
    }

    int checksumSeed() {
        return Crc.crc32c(~0, header, S_UUID, 16);
    }

    /** Empties the log. Its next transaction gets a number that no block left in it has. */
    void markEmpty(int unusedSequence) throws IOException {
        header.putInt(S_START, 0).putInt(S_SEQUENCE, unusedSequence + 1);
        if (hasBlockChecksums()) {
            header.putInt(S_CHECKSUM, checksum());
        }
        volume.device.write(offsetOf(0), header.duplicate());
    }

    private int features(int offset) {
        return header.getInt(H_BLOCKTYPE) == SUPERBLOCK_V2 ? header.getInt(offset) : 0;
    }

    private int checksum() {
        return Crc.crc32cAround(~0, header, S_CHECKSUM, 4);
    }

    private long offsetOf(long block) throws IOException {
        Span span = new FileBlocks(inode).find(block, 1);
        if (span.isHole()) {
            throw inode.corrupt("block " + block + " of the journal is missing");
        } else if (!seen.note(block, span.physical())) {
            throw inode.corrupt("the journal has block " + span.physical() + " twice");
        }
        return span.physical() * volume.blockBytes;
    }
}
