package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.platterfs.api.CorruptException;
import org.platterfs.support.unix.Fields;

/**
 * A node of a hashed directory's index: pairs of a hash and a logical block, hidden in the slack of a directory entry.
 * The first pair has the node's limit and count in place of its hash.
 */
final class IndexNode {
    private static final int HASH_VERSION = 0x1C;
    private static final int INFO_LENGTH = 0x1D;
    private static final int INDIRECT_LEVELS = 0x1E;
    private static final int ROOT_PAIRS = 0x20;
    private static final int INNER_PAIRS = 0x8;
    private static final int PAIR_BYTES = 8;
    private static final int INFO_BYTES = 8;
    private static final int TAIL_BYTES = 8;

    final long number;

    /** The pair that a search went through. */
    int position;

    private final DirectoryFile file;
    private final int start;
    private ByteBuffer bytes;

    private IndexNode(DirectoryFile file, long number, ByteBuffer bytes) {
        this.file = file;
        this.number = number;
        this.bytes = bytes;
        start = number == 0 ? ROOT_PAIRS : INNER_PAIRS;
    }

    static IndexNode read(DirectoryFile file, long number) throws IOException {
        IndexNode node = new IndexNode(file, number, file.read(number));
        if (!isIndex(node.bytes) || pairsOffset(node.bytes) != node.start) {
            throw file.inode.corrupt("directory block " + number + " should be part of the index");
        }
        requireCounts(file.inode, node.bytes);
        if (number == 0 && u8(node.bytes, INFO_LENGTH) != INFO_BYTES) {
            throw file.inode.mismatch("length of the index's header", u8(node.bytes, INFO_LENGTH), INFO_BYTES);
        }
        return node;
    }

    /** Turns the first block into a root with one leaf. */
    static void createRoot(DirectoryFile file, List<EntryBlock.Entry> dots, int hashVersion, long leaf)
            throws IOException {
        IndexNode root = initialise(file, 0, dots);
        root.bytes.put(HASH_VERSION, (byte) hashVersion).put(INFO_LENGTH, (byte) INFO_BYTES);
        root.setOnlyChild(leaf);
    }

    /** Adds a block to the directory for an inner node, which the caller fills. */
    static IndexNode append(DirectoryFile file) throws IOException {
        return initialise(file, file.append(List.of()).number, List.of());
    }

    /** Returns whether one entry, or the two for the dots, cover the whole block, with no room for a leaf's checksum. */
    static boolean isIndex(ByteBuffer bytes) {
        int first = EntryBlock.length(bytes, 0);
        return first == EntryBlock.DOT_BYTES
                ? EntryBlock.length(bytes, first) == bytes.limit() - first
                : first == bytes.limit() && bytes.getInt(0) == 0;
    }

    /** Covers the pairs in use, and the tail with its checksum taken as zero. */
    static int checksum(Inode directory, ByteBuffer bytes) throws CorruptException {
        requireCounts(directory, bytes);
        int start = pairsOffset(bytes);
        int crc = Crc.crc32c(directory.checksumSeed(), bytes, 0, start + PAIR_BYTES * u16(bytes, start + 2));
        return Crc.crc32c(Crc.crc32c(crc, bytes.getInt(bytes.limit() - TAIL_BYTES)), 0);
    }

    int hashVersion() {
        return u8(bytes, HASH_VERSION);
    }

    /** Returns how many levels of inner nodes a root has below it. */
    int innerLevels() {
        return u8(bytes, INDIRECT_LEVELS);
    }

    int count() {
        return u16(bytes, start + 2);
    }

    boolean isFull() {
        return count() == u16(bytes, start);
    }

    long hash(int index) {
        return u32(bytes, offset(index));
    }

    long child() throws CorruptException {
        long child = u32(bytes, offset(position) + 4) & 0x0FFFFFFF;
        if (child == 0) {
            throw file.inode.corrupt("directory block " + number + " points back to the root of the index");
        }
        return child;
    }

    /** Sets {@link #position} to the last pair whose hash is not greater. */
    void seek(long hash) {
        int low = 1;
        int high = count();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (hash(middle) <= hash) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        position = low - 1;
    }

    /** Adds a pair behind {@link #position}. */
    void insert(long hash, long child) throws IOException {
        int at = offset(position + 1);
        byte[] following = Fields.bytes(bytes, at, offset(count()) - at);
        edit().put(at + PAIR_BYTES, following).putInt(at, (int) hash).putInt(at + 4, (int) child);
        setCount(count() + 1);
    }

    /** Moves the pairs from one on into a new node. */
    void moveTo(IndexNode target, int from) throws IOException {
        int moved = count() - from;
        target.edit().put(target.start + 4, bytes, offset(from) + 4, moved * PAIR_BYTES - 4);
        target.setCount(moved);
        setCount(from);
    }

    /** Moves all of the root's pairs into a new node below it. */
    void deepen(IndexNode below) throws IOException {
        moveTo(below, 0);
        setOnlyChild(below.number);
        edit().put(INDIRECT_LEVELS, (byte) (innerLevels() + 1));
    }

    private void setOnlyChild(long child) throws IOException {
        edit().putInt(start + 4, (int) child);
        setCount(1);
    }

    private void setCount(int count) throws IOException {
        edit().putShort(start + 2, (short) count);
    }

    private ByteBuffer edit() throws IOException {
        if (bytes.isReadOnly()) {
            bytes = file.edit(number);
        }
        return bytes;
    }

    private int offset(int index) {
        return start + PAIR_BYTES * index;
    }

    private static IndexNode initialise(DirectoryFile file, long number, List<EntryBlock.Entry> entries)
            throws IOException {
        ByteBuffer bytes = file.edit(number);
        new EntryBlock(file.inode, number, bytes, bytes.limit()).fill(entries);
        IndexNode node = new IndexNode(file, number, bytes);
        bytes.putShort(node.start, (short) limit(file.inode, node.start));
        return node;
    }

    private static void requireCounts(Inode directory, ByteBuffer bytes) throws CorruptException {
        int start = pairsOffset(bytes);
        int limit = u16(bytes, start);
        int count = u16(bytes, start + 2);
        if (limit != limit(directory, start) || count == 0 || count > limit) {
            throw directory.corrupt("a node of the directory's index has " + count + " of " + limit
                    + " entries, should have some of " + limit(directory, start));
        }
    }

    private static int pairsOffset(ByteBuffer bytes) {
        return EntryBlock.length(bytes, 0) == EntryBlock.DOT_BYTES ? ROOT_PAIRS : INNER_PAIRS;
    }

    private static int limit(Inode directory, int start) {
        return (directory.volume.blockBytes - start - (directory.volume.checksummed ? TAIL_BYTES : 0)) / PAIR_BYTES;
    }
}
