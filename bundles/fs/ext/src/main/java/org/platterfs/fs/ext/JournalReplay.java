package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;

/** Reads the journal's committed transactions, and writes the newest copy of each block to its place. */
final class JournalReplay {
    private static final int DESCRIPTOR = 1;
    private static final int COMMIT = 2;
    private static final int REVOKE = 5;

    private static final int ESCAPED = 0x1;
    private static final int SAME_UUID = 0x2;
    private static final int LAST_TAG = 0x8;

    private static final int H_CHKSUM_TYPE = 0xC;
    private static final int H_CHKSUM = 0x10;
    private static final int H_COMMIT_SEC = 0x30;
    private static final int R_COUNT = 0xC;

    /** Four times the largest journal that mke2fs makes unasked. */
    private static final int MAX_BLOCKS = 1 << 20;

    /** A block's copy in the log. */
    private record Copy(long position, int sequence, boolean escaped, int checksum) {}

    private final Journal journal;
    private final Volume volume;
    private final int seed;
    private final int tailBytes;
    private final SortedMap<Long, Copy> newest = new TreeMap<>();
    private long position;
    private long blocksLeft;
    private int sequence;
    private long lastCommitTime;

    /** Reads the log. */
    JournalReplay(Journal journal) throws IOException {
        this.journal = journal;
        volume = journal.volume;
        seed = journal.checksumSeed();
        tailBytes = journal.hasBlockChecksums() ? 4 : 0;
        position = journal.start();
        blocksLeft = journal.logEnd() - journal.logFirst();
        sequence = journal.firstSequence();
        while (readTransaction()) {
            sequence++;
        }
    }

    /** Returns the number of the transaction that was not committed. */
    int runningSequence() {
        return sequence;
    }

    void apply() throws IOException {
        for (Map.Entry<Long, Copy> entry : newest.entrySet()) {
            Copy copy = entry.getValue();
            ByteBuffer bytes = journal.read(copy.position());
            if (journal.hasBlockChecksums()) {
                int crc = Crc.crc32c(Crc.crc32c(seed, Integer.reverseBytes(copy.sequence())), bytes, 0, bytes.limit());
                int expected = journal.has(Journal.CHECKSUM_V3) ? crc : crc & 0xFFFF;
                if (!Checksum.matches(copy.checksum(), expected)) {
                    throw CorruptException.mismatch(
                            "ext: journal block " + copy.position() + ": checksum",
                            Integer.toUnsignedLong(copy.checksum()),
                            Integer.toUnsignedLong(expected));
                }
            }
            // The filesystem may have grown in one of these transactions, so its old size is no limit.
            CorruptException.requireRange(
                    "ext: a journalled block's number",
                    entry.getKey(),
                    0,
                    volume.device.size() / volume.blockBytes - 1);
            volume.device.write(
                    entry.getKey() * volume.blockBytes, copy.escaped() ? bytes.putInt(0, Journal.MAGIC) : bytes);
        }
    }

    /** Takes in the next transaction if it is complete. */
    private boolean readTransaction() throws IOException {
        Map<Long, Copy> copies = new HashMap<>();
        List<Long> revokeBlocks = new ArrayList<>();
        int crc = ~0;
        long damaged = -1;
        while (blocksLeft > 0) {
            if (newest.size() + copies.size() > MAX_BLOCKS) {
                throw new UnsupportedFeatureException("ext: a journal with more than 1,048,576 blocks to replay");
            }
            long at = advance();
            ByteBuffer block = journal.read(at);
            int type = block.getInt(Journal.H_BLOCKTYPE);
            if (block.getInt(0) != Journal.MAGIC || block.getInt(Journal.H_SEQUENCE) != sequence) {
                return false;
            } else if (type == COMMIT) {
                if (!isCommitted(block, crc, damaged)) {
                    return false;
                }
                newest.putAll(copies);
                // A revocation cancels the copies in its own transaction and in earlier ones.
                for (long revokeBlock : revokeBlocks) {
                    revoke(revokeBlock);
                }
                return true;
            } else if (type == REVOKE) {
                revokeBlocks.add(at);
            } else if (type == DESCRIPTOR) {
                crc = readTags(block, copies, crc);
            } else {
                return false;
            }
            damaged = isIntact(block, block.limit() - 4) ? damaged : at;
        }
        return false;
    }

    /** Collects a descriptor's tags, moves past their blocks, and continues the version 1 checksum over them. */
    private int readTags(ByteBuffer block, Map<Long, Copy> copies, int crcSoFar) throws IOException {
        boolean summed = journal.hasTransactionChecksums();
        boolean version3 = journal.has(Journal.CHECKSUM_V3);
        boolean wide = journal.has(Journal.WIDE);
        int tagBytes = version3 ? 16 : 8 + (wide ? 4 : 0) + (journal.has(Journal.CHECKSUM_V2) ? 2 : 0);
        int crc = summed ? Crc.crc32BigEndian(crcSoFar, block) : 0;
        int flags = 0;
        for (int at = Journal.HEADER_BYTES;
                (flags & LAST_TAG) == 0 && at + tagBytes <= block.limit() - tailBytes && blocksLeft > 0;
                at += tagBytes + ((flags & SAME_UUID) == 0 ? 16 : 0)) {
            flags = u16(block, at + 6);
            int checksum = version3 ? block.getInt(at + 12) : u16(block, at + 4);
            Copy copy = new Copy(advance(), sequence, (flags & ESCAPED) != 0, checksum);
            copies.put(u32(block, at) | (wide ? u32(block, at + 8) << 32 : 0), copy);
            crc = summed ? Crc.crc32BigEndian(crc, journal.read(copy.position())) : 0;
        }
        return crc;
    }

    private boolean isCommitted(ByteBuffer commit, int crc, long damaged) throws CorruptException {
        long time = commit.getLong(H_COMMIT_SEC);
        boolean summed = journal.hasTransactionChecksums() && commit.get(H_CHKSUM_TYPE) != 0;
        boolean intact = isIntact(commit, H_CHKSUM) && (!summed || Checksum.matches(commit.getInt(H_CHKSUM), crc));
        if (intact && damaged < 0) {
            lastCommitTime = time;
            return true;
        }
        // What is older than the last commit was left behind by an earlier filesystem, and only happens to fit.
        if (time >= lastCommitTime) {
            if (intact) {
                throw new CorruptException("ext: journal block " + damaged + " of committed transaction "
                        + Integer.toUnsignedString(sequence) + " has the wrong checksum");
            }
            volume.context.warn("ext: the journal ends at transaction " + Integer.toUnsignedString(sequence)
                    + ", whose checksum is wrong");
        }
        return false;
    }

    private void revoke(long at) throws IOException {
        ByteBuffer block = journal.read(at);
        long end = CorruptException.requireRange(
                "ext: length of a journal's revocation block", u32(block, R_COUNT), 0, block.limit() - tailBytes);
        int each = journal.has(Journal.WIDE) ? 8 : 4;
        for (int offset = R_COUNT + 4; offset + each <= end; offset += each) {
            newest.remove(each == 8 ? block.getLong(offset) : u32(block, offset));
        }
    }

    private boolean isIntact(ByteBuffer block, int checksumOffset) {
        return !journal.hasBlockChecksums()
                || Checksum.matches(block.getInt(checksumOffset), Crc.crc32cAround(seed, block, checksumOffset, 4));
    }

    private long advance() {
        long at = position;
        position = at + 1 == journal.logEnd() ? journal.logFirst() : at + 1;
        blocksLeft--;
        return at;
    }
}
