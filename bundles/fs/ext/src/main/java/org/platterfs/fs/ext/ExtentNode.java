package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;

/** A node of an extent tree: a header, then entries of 12 bytes that start with a logical block. */
final class ExtentNode {
    static final int MAX_DEPTH = 5;
    static final int MAX_WRITTEN = 32768;

    private static final int MAGIC = 0xF30A;
    private static final int ENTRY_BYTES = 12;
    private static final int EH_ENTRIES = 2;
    private static final int EH_MAX = 4;
    private static final int EH_DEPTH = 6;

    /** 0 for the root, which is in the inode. */
    final long block;

    /** The logical block where the next node of this level takes over. */
    final long end;

    /** The entry that a search went through: in a leaf, -1 if it ended before the first. */
    int position;

    private final Inode inode;
    private ByteBuffer bytes;

    private ExtentNode(Inode inode, long block, long end, ByteBuffer bytes) {
        this.inode = inode;
        this.block = block;
        this.end = end;
        this.bytes = bytes;
    }

    static ExtentNode root(Inode inode) throws CorruptException {
        ExtentNode root = new ExtentNode(inode, 0, 1L << 32, inode.pointers());
        root.verifyHeader();
        root.verifyOrder();
        return root;
    }

    static void initialiseRoot(Inode inode) {
        inode.setFlag(Inode.EXTENTS, true);
        initialise(inode.pointers(), 0);
    }

    static ExtentNode allocate(Inode inode, int depth) throws IOException {
        long block = inode.volume.allocator.allocateOne();
        inode.chargeClusters(1);
        ByteBuffer bytes = inode.volume.metadata.create(block, new Kind(inode));
        initialise(bytes, depth);
        return new ExtentNode(inode, block, 0, bytes);
    }

    /** Reads the node that the entry at {@link #position} points to. */
    ExtentNode child() throws IOException {
        int at = offset(position);
        long target = inode.requireBlocks(u32(bytes, at + 4) | (long) u16(bytes, at + 8) << 32, 1);
        long limit = position + 1 < count() ? key(position + 1) : end;
        ExtentNode child = new ExtentNode(inode, target, limit, inode.volume.metadata.read(target, new Kind(inode)));
        if (child.depth() != depth() - 1) {
            throw inode.mismatch(child.name() + ": depth", child.depth(), depth() - 1);
        }
        if (child.count() > 0 && child.endOf(child.count() - 1) > limit) {
            throw inode.corrupt(child.name() + " reaches past logical block " + limit + ", where the next begins");
        }
        return child;
    }

    void free() throws IOException {
        inode.volume.allocator.freeOne(block);
        inode.chargeClusters(-1);
    }

    int count() {
        return u16(bytes, EH_ENTRIES);
    }

    int capacity() {
        return u16(bytes, EH_MAX);
    }

    boolean isFull() {
        return count() == capacity();
    }

    int depth() {
        return u16(bytes, EH_DEPTH);
    }

    long key(int index) {
        return u32(bytes, offset(index));
    }

    /** Sets {@link #position} to the last entry that starts at or before a block. */
    void seek(long logical) {
        int low = 0;
        int high = count();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (key(middle) <= logical) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        position = depth() == 0 ? low - 1 : Math.max(0, low - 1);
    }

    Span extent(int index) {
        return parseExtent(bytes, offset(index));
    }

    static Span parseExtent(ByteBuffer bytes, int at) {
        int length = u16(bytes, at + 4);
        long physical = (long) u16(bytes, at + 6) << 32 | u32(bytes, at + 8);
        return length > MAX_WRITTEN
                ? new Span(u32(bytes, at), physical, length - MAX_WRITTEN, Span.State.UNWRITTEN)
                : new Span(u32(bytes, at), physical, length, Span.State.WRITTEN);
    }

    void setExtent(int index, Span extent) throws IOException {
        int at = offset(index);
        edit().putInt(at, (int) extent.logical())
                .putShort(at + 4, (short) (extent.count() + (extent.isWritten() ? 0 : MAX_WRITTEN)))
                .putShort(at + 6, (short) (extent.physical() >>> 32))
                .putInt(at + 8, (int) extent.physical());
    }

    void setKey(int index, long logical) throws IOException {
        edit().putInt(offset(index), (int) logical);
    }

    void insertExtent(int index, Span extent) throws IOException {
        shift(index, index + 1);
        setExtent(index, extent);
    }

    void insertChild(int index, ExtentNode child) throws IOException {
        shift(index, index + 1);
        setKey(index, child.key(0));
        bytes.putLong(offset(index) + 4, child.block);
    }

    void delete(int index) throws IOException {
        shift(index + 1, index);
    }

    /** Moves the entries from one on into an empty node. */
    void moveTo(ExtentNode target, int from) throws IOException {
        int moved = count() - from;
        target.edit().put(offset(0), bytes, offset(from), moved * ENTRY_BYTES).putShort(EH_ENTRIES, (short) moved);
        edit().putShort(EH_ENTRIES, (short) from);
    }

    /** Makes the root an empty node of a depth. */
    void reset(int depth) throws IOException {
        initialise(edit(), depth);
    }

    private void shift(int from, int to) throws IOException {
        byte[] tail = Fields.bytes(bytes, offset(from), (count() - from) * ENTRY_BYTES);
        edit().put(offset(to), tail).putShort(EH_ENTRIES, (short) (count() + to - from));
    }

    private ByteBuffer edit() throws IOException {
        if (block == 0) {
            inode.edit();
        } else if (bytes.isReadOnly()) {
            bytes = inode.volume.metadata.edit(block, new Kind(inode));
        }
        return bytes;
    }

    private long endOf(int index) {
        int length = depth() == 0 ? u16(bytes, offset(index) + 4) : 1;
        return key(index) + (length > MAX_WRITTEN ? length - MAX_WRITTEN : length);
    }

    private void verifyHeader() throws CorruptException {
        if (u16(bytes, 0) != MAGIC) {
            throw inode.mismatch(name() + ": magic", u16(bytes, 0), MAGIC);
        }
        boolean fits = capacity() >= 2 && offset(capacity()) <= bytes.limit() && count() <= capacity();
        if (!fits || depth() > MAX_DEPTH || (depth() > 0 && count() == 0)) {
            throw inode.corrupt(name() + " has " + count() + " of " + capacity() + " entries at depth " + depth());
        }
    }

    private void verifyOrder() throws CorruptException {
        long previousEnd = 0;
        for (int i = 0, count = count(); i < count; i++) {
            long start = key(i);
            long next = endOf(i);
            if (start < previousEnd || next == start || next > 1L << 32) {
                throw inode.corrupt(name() + ": the entry for logical block " + start + " is empty or out of order");
            }
            previousEnd = next;
        }
    }

    private String name() {
        return block == 0 ? "extent root" : "extent block " + block;
    }

    private static void initialise(ByteBuffer bytes, int depth) {
        LittleEndian.clear(bytes, 0, bytes.limit());
        bytes.putShort(0, (short) MAGIC)
                .putShort(EH_MAX, (short) (bytes.limit() / ENTRY_BYTES - 1))
                .putShort(EH_DEPTH, (short) depth);
    }

    private static int offset(int index) {
        return ENTRY_BYTES * (index + 1);
    }

    /** The checksum follows the last entry that the node has room for. */
    private record Kind(Inode inode) implements MetadataBlocks.Kind {
        @Override
        public void verify(ByteBuffer bytes, long block) throws CorruptException {
            ExtentNode node = new ExtentNode(inode, block, 0, bytes);
            node.verifyHeader();
            int tail = offset(node.capacity());
            if (inode.volume.checksummed && !Checksum.matches(bytes.getInt(tail), checksum(bytes, tail))) {
                throw inode.mismatch(node.name() + ": checksum", bytes.getInt(tail), checksum(bytes, tail));
            }
            node.verifyOrder();
        }

        @Override
        public void seal(ByteBuffer bytes, long block) {
            if (inode.volume.checksummed) {
                int tail = offset(u16(bytes, EH_MAX));
                bytes.putInt(tail, checksum(bytes, tail));
            }
        }

        private int checksum(ByteBuffer bytes, int tail) {
            return Crc.crc32c(inode.checksumSeed(), bytes, 0, tail);
        }
    }
}
