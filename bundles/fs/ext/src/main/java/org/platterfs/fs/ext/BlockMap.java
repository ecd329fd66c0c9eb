package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;

/** The block pointers of ext2 and ext3: twelve direct ones, then a single, a double and a triple indirect block. */
final class BlockMap implements BlockTree {
    static final int DIRECT = 12;

    private static final int LEVELS = 3;
    private static final MetadataBlocks.Kind INDIRECT = new MetadataBlocks.Kind() {
        @Override
        public void verify(ByteBuffer bytes, long block) {
            // An indirect block has no checksum, and each pointer is checked as it is followed.
        }

        @Override
        public void seal(ByteBuffer bytes, long block) {}
    };

    /**
     * The place of a pointer.
     *
     * @param block the indirect block that has it, or 0 for the inode
     * @param slots where the pointers of its kind end in {@code table}
     * @param level how many indirect blocks lie between it and the data
     * @param skip how many of the logical blocks below it come before the one that was asked for
     */
    private record Slot(ByteBuffer table, long block, int index, int slots, int level, long skip) {
        long target() {
            return u32(table, 4 * index);
        }
    }

    private final Inode inode;
    private final Volume volume;
    private final int shift;

    BlockMap(Inode inode) {
        this.inode = inode;
        volume = inode.volume;
        shift = Integer.numberOfTrailingZeros(volume.blockBytes / 4);
    }

    @Override
    public long capacity() {
        return Math.min((1L << 32) - 1, DIRECT + reach(1) + reach(2) + reach(3));
    }

    @Override
    public Span find(long logical, long wanted) throws IOException {
        if (logical >= capacity()) {
            throw inode.corrupt("its size needs block " + logical + ", more than a block map can hold");
        }
        Slot slot = descend(logical);
        long first = slot.target();
        int count = 1;
        long most = Math.min(slot.slots() - slot.index(), wanted);
        while (count < most && u32(slot.table(), 4 * (slot.index() + count)) == (first == 0 ? 0 : first + count)) {
            count++;
        }
        return first == 0
                ? Span.hole(logical, count * reach(slot.level()) - slot.skip())
                : new Span(logical, inode.requireBlocks(first, count), count, Span.State.WRITTEN);
    }

    @Override
    public Span prepare(Span wish, long ahead) throws IOException {
        Slot slot = descend(wish.logical());
        volume.allocator.require(slot.level() + 1L);
        long goal = wish.physical();
        while (slot.level() > 0) {
            long block = volume.allocator
                    .allocate(inode.number, goal, 1, wish.count() + ahead)
                    .start();
            requireAddressable(block, 1);
            inode.chargeClusters(1);
            volume.metadata.create(block, INDIRECT);
            edit(slot.block()).putInt(4 * slot.index(), (int) block);
            goal = block + 1;
            slot = descend(wish.logical());
        }
        return new Span(wish.logical(), goal, Math.min(wish.count(), slot.slots() - slot.index()), wish.state());
    }

    @Override
    public void insert(Span span) throws IOException {
        requireAddressable(span.physical(), span.count());
        Slot slot = descend(span.logical());
        ByteBuffer table = edit(slot.block());
        for (int i = 0; i < span.count(); i++) {
            table.putInt(4 * (slot.index() + i), (int) (span.physical() + i));
        }
    }

    @Override
    public void remove(Span span) throws IOException {
        Slot slot = descend(span.logical());
        LittleEndian.clear(edit(slot.block()), 4 * slot.index(), 4 * (int) span.count());
    }

    @Override
    public void prune(long from) throws IOException {
        long start = DIRECT;
        for (int level = 1; level <= LEVELS; level++) {
            pruneBelow(0, DIRECT + level - 1, level, from - start);
            start += reach(level);
        }
    }

    /** Prunes below one pointer, of whose logical blocks the first {@code kept} may still be mapped. */
    private void pruneBelow(long holder, int index, int level, long kept) throws IOException {
        long block = u32(read(holder), 4 * index);
        if (block == 0 || kept >= reach(level)) {
            return;
        }
        inode.requireBlocks(block, 1);
        if (level > 1) {
            ByteBuffer table = read(block);
            for (int i = 0; i < 1 << shift; i++) {
                if (table.getInt(4 * i) != 0) {
                    pruneBelow(block, i, level - 1, kept - i * reach(level - 1));
                }
            }
        }
        if (read(block).equals(ByteBuffer.allocate(volume.blockBytes))) {
            edit(holder).putInt(4 * index, 0);
            volume.allocator.freeOne(block);
            inode.chargeClusters(-1);
        }
    }

    /** Returns the pointer to a block, or the pointer on the way to it that is missing. */
    private Slot descend(long logical) throws IOException {
        if (logical < DIRECT) {
            return new Slot(inode.pointers(), 0, (int) logical, DIRECT, 0, 0);
        }
        long skip = logical - DIRECT;
        int level = 1;
        for (; skip >= reach(level); level++) {
            skip -= reach(level);
        }
        Slot slot = new Slot(inode.pointers(), 0, DIRECT + level - 1, DIRECT + level, level, skip);
        while (slot.level() > 0 && slot.target() != 0) {
            long block = inode.requireBlocks(slot.target(), 1);
            long each = reach(slot.level() - 1);
            slot = new Slot(
                    read(block), block, (int) (slot.skip() / each), 1 << shift, slot.level() - 1, slot.skip() % each);
        }
        return slot;
    }

    /** Returns how many logical blocks lie below one pointer of a level. */
    private long reach(int level) {
        return 1L << (shift * level);
    }

    private ByteBuffer read(long block) throws IOException {
        return block == 0 ? inode.pointers() : volume.metadata.read(block, INDIRECT);
    }

    private ByteBuffer edit(long block) throws IOException {
        if (block == 0) {
            inode.edit();
            return inode.pointers();
        }
        return volume.metadata.edit(block, INDIRECT);
    }

    private void requireAddressable(long block, long count) throws IOException {
        if (block + count > 1L << 32) {
            volume.allocator.free(new BlockAllocator.Range(block, block + count));
            throw new VfsException(Fault.NO_SPACE, "a file without extents must lie in the first 2^32 blocks");
        }
    }
}
