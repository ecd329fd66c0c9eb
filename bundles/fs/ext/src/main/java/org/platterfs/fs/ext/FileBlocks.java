package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsException;
import org.platterfs.fs.ext.BlockAllocator.Range;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.support.unix.Fields;

/**
 * The data blocks of one inode: finds, allocates and frees them, and keeps its block count. With bigalloc, the blocks of
 * a logical cluster lie at the same places in one physical cluster, which is in use while any of them is mapped.
 */
final class FileBlocks {
    private static final long MIN_WINDOW_BYTES = 16 << 20;

    /** More clusters than the tree can need for one more span. */
    private static final int TREE_RESERVE = ExtentNode.MAX_DEPTH + 1;

    private final Inode inode;
    private final Volume volume;
    private final BlockTree tree;
    private final int clusterBlocks;

    FileBlocks(Inode inode) {
        this.inode = inode;
        volume = inode.volume;
        tree = inode.has(Inode.EXTENTS) ? new ExtentTree(inode) : new BlockMap(inode);
        clusterBlocks = volume.geometry.clusterBlocks();
    }

    /** Gives an inode an empty tree of the filesystem's kind. */
    static FileBlocks initialise(Inode inode) {
        inode.setFlag(Inode.INLINE_DATA | Inode.EXTENTS, false);
        LittleEndian.clear(inode.pointers(), 0, Inode.POINTER_BYTES);
        if (inode.volume.has(FeatureFlag.EXTENT)) {
            ExtentNode.initialiseRoot(inode);
        }
        return new FileBlocks(inode);
    }

    /** Returns the largest size that the file can have. */
    long maxBytes() {
        if (!volume.superblock.takesFeatures()) {
            return Integer.MAX_VALUE;
        }
        long bytes = tree.capacity() * volume.blockBytes;
        // Without huge_file, the data and the tree together are counted in 32 bits of sectors.
        return volume.has(FeatureFlag.HUGE_FILE) ? bytes : Math.min(bytes, (1L << 41) - (1L << 34));
    }

    Span find(long logical, long wanted) throws IOException {
        return tree.find(logical, wanted);
    }

    /** Returns the run that starts at a byte offset. */
    Run map(long offset, long wanted) throws IOException {
        long skip = offset % volume.blockBytes;
        Span span = tree.find(offset / volume.blockBytes, wanted / volume.blockBytes + 2);
        long length = span.count() * volume.blockBytes - skip;
        return span.isWritten()
                ? new Run.Data(volume.device, span.physical() * volume.blockBytes + skip, length)
                : new Run.Hole(length);
    }

    /** Returns the whole content of a small file that is metadata. */
    byte[] readAll() throws IOException {
        Mapping content = new Mapping() {
            @Override
            public long size() {
                return inode.size();
            }

            @Override
            public Run map(long offset, long wanted) throws IOException {
                return FileBlocks.this.map(offset, wanted);
            }
        };
        int size = (int) inode.size();
        return size == 0 ? new byte[0] : Fields.bytes(volume.context.read(content, 0, size), 0, size);
    }

    /** Fills a small, empty file that is metadata. */
    void writeAll(byte[] content) throws IOException {
        long blocks = volume.blocksFor(content.length);
        ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(content, (int) blocks * volume.blockBytes));
        for (long logical = 0; logical < blocks; ) {
            Span span = fill(Span.hole(logical, blocks - logical), false);
            ByteBuffer part = padded.slice((int) logical * volume.blockBytes, (int) span.count() * volume.blockBytes);
            volume.device.write(span.physical() * volume.blockBytes, part);
            logical = span.end();
        }
    }

    /** Finds or makes the place for a write. */
    Placement place(long offset, long length) throws IOException {
        long first = offset / volume.blockBytes;
        long end = volume.blocksFor(offset + length);
        long skip = offset % volume.blockBytes;
        Span span = tree.find(first, end - first).until(end);
        if (span.isWritten()) {
            long covered = Math.min(length, span.count() * volume.blockBytes - skip);
            return Placement.existing(volume.device, span.physical() * volume.blockBytes + skip, covered);
        }
        if (span.isHole()) {
            // A write that ends on a block boundary is most likely one piece of a longer stream.
            span = fill(span, (offset + length) % volume.blockBytes == 0);
        } else {
            new ExtentTree(inode).markWritten(span);
        }
        return Placement.inNewBlocks(
                volume.device, span.physical() * volume.blockBytes, span.count() * volume.blockBytes, skip, length);
    }

    /**
     * Allocates blocks for all or the start of a hole. They hold old bytes.
     *
     * @param growing whether more is likely to follow
     */
    Span fill(Span hole, boolean growing) throws IOException {
        long logical = hole.logical();
        long skip = logical % clusterBlocks;
        long shared = clusterOf(logical);
        if (shared >= 0) {
            Span span =
                    new Span(logical, shared + skip, Math.min(hole.count(), clusterBlocks - skip), Span.State.WRITTEN);
            tree.insert(span);
            return span;
        }
        long goal = goalFor(logical);
        long ahead = window(hole, goal, growing);
        Span wish = tree.prepare(new Span(logical, goal, hole.count(), Span.State.WRITTEN), ahead);
        if (clusterOf(wish.end() - 1) >= 0) {
            wish = wish.until((wish.end() - 1) / clusterBlocks * clusterBlocks);
        }
        long affordable = Math.max(1, volume.allocator.freeClusters() - TREE_RESERVE) * clusterBlocks;
        Range taken = volume.allocator.allocate(
                inode.number,
                wish.physical(),
                Math.min(skip + wish.count(), affordable),
                hole.count() - wish.count() + ahead);
        Span span =
                new Span(logical, taken.start() + skip, Math.min(wish.count(), taken.length() - skip), wish.state());
        try {
            tree.insert(span);
        } catch (VfsException refused) {
            if (tree instanceof ExtentTree) {
                volume.allocator.free(taken);
            }
            throw refused;
        }
        inode.chargeClusters(taken.length() / clusterBlocks);
        return span;
    }

    /** Maps blocks that are already allocated, in place of whatever is there. */
    void attach(Span span) throws IOException {
        punch(span.logical(), span.end());
        for (long logical = span.logical(); logical < span.end(); ) {
            Span part =
                    span.from(logical).until(tree.find(logical, span.count()).end());
            part = part.until(tree.prepare(part, 0).end());
            inode.chargeClusters(unsharedClusters(part).length() / clusterBlocks);
            tree.insert(part);
            logical = part.end();
        }
    }

    /** Frees all blocks from one on. */
    void truncate(long from) throws IOException {
        volume.allocator.closeWindow(inode.number);
        punch(from, tree.capacity());
        tree.prune(from);
    }

    /** Frees the nodes of the tree that {@link #punch} left without a use. */
    void prune() throws IOException {
        tree.prune(inode.volume.blocksFor(inode.size()));
    }

    /** Frees a range of logical blocks. */
    void punch(long from, long to) throws IOException {
        long end = Math.min(to, tree.capacity());
        for (long logical = from; logical < end; ) {
            Span span = tree.find(logical, end - logical).until(end);
            if (!span.isHole()) {
                tree.remove(span);
                release(span);
                volume.settle();
            }
            logical = span.end();
        }
    }

    /** Marks all data blocks as in use. */
    void claimAll() throws IOException {
        for (long logical = 0; logical < tree.capacity(); ) {
            Span span = tree.find(logical, tree.capacity());
            if (!span.isHole()) {
                volume.allocator.claim(span.blocks());
            }
            logical = span.end();
        }
    }

    /** Makes the bytes in a range read as zeros, without allocating. */
    void zero(long from, long to) throws IOException {
        for (long offset = from; offset < to; ) {
            Run run = map(offset, to - offset);
            if (run instanceof Run.Data data) {
                volume.device.zero(data.deviceOffset(), Math.min(data.length(), to - offset));
            }
            offset += run.length();
        }
    }

    private void release(Span span) throws IOException {
        if (inode.is(FileType.DIRECTORY)) {
            for (long block = span.physical(); block < span.physical() + span.count(); block++) {
                volume.metadata.discard(block);
            }
        }
        Range clusters = unsharedClusters(span);
        if (clusters.length() > 0) {
            volume.allocator.free(clusters);
            inode.chargeClusters(-clusters.length() / clusterBlocks);
        }
    }

    /** Returns the blocks of those clusters of an unmapped span that hold no other block of the file. */
    private Range unsharedClusters(Span span) throws IOException {
        long start = span.physical() / clusterBlocks * clusterBlocks;
        long end = Geometry.divideUp(span.physical() + span.count(), clusterBlocks) * clusterBlocks;
        start += clusterOf(span.logical()) >= 0 ? clusterBlocks : 0;
        end -= clusterOf(span.end() - 1) >= 0 ? clusterBlocks : 0;
        return new Range(start, Math.max(start, end));
    }

    /** Returns the first physical block of the cluster that an unmapped block's neighbours are in, or -1. */
    private long clusterOf(long logical) throws IOException {
        if (clusterBlocks == 1) {
            return -1;
        }
        long start = logical - logical % clusterBlocks;
        for (long block = start; block < start + clusterBlocks; ) {
            Span span = tree.find(block, clusterBlocks);
            if (!span.isHole()) {
                return span.physical() - span.physical() % clusterBlocks;
            }
            block = span.end();
        }
        return -1;
    }

    private long goalFor(long logical) throws IOException {
        Span before = logical == 0 ? null : tree.find(logical - 1, 1);
        return before == null || before.isHole() ? BlockAllocator.NONE : before.physical() + 1;
    }

    /** Returns how many blocks to keep free behind a file that is growing, or that another has already cut off. */
    private long window(Span hole, long goal, boolean growing) throws IOException {
        boolean wanted = inode.is(FileType.FILE)
                && (growing || (goal != BlockAllocator.NONE && !volume.allocator.isAvailable(inode.number, goal)));
        if (!wanted) {
            return 0;
        }
        long blocks = Math.max(MIN_WINDOW_BYTES, 2 * inode.allocatedBytes()) / volume.blockBytes;
        return Math.max(0, Math.min(blocks, volume.allocator.freeClusters() * clusterBlocks / 4 - hole.count()));
    }
}
