package org.platterfs.fs.ext;

import static java.util.Objects.requireNonNull;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.fs.ext.FastCommitLog.Operation;
import org.platterfs.support.unix.Fields;

/**
 * Does again what the fast commits record. Block trees, directory blocks and all counts are not in the records, and are
 * worked out as for any other change. Meanwhile nothing is allocated from the blocks that the records name.
 */
final class FastCommitReplay {
    private static final int MAX_TOUCHED_BYTES = 32 << 20;
    /** A smaller inode counts as this much, for the objects around it. */
    private static final int MIN_INODE_COST = 256;

    private final Volume volume;

    /** The one object for each inode that the records touch. */
    private final Map<Long, Inode> touched = new TreeMap<>();

    /** The inodes that were made or lost a name, and so may end up with none. */
    private final Set<Long> maybeNameless = new TreeSet<>();

    private FastCommitReplay(Volume volume) {
        this.volume = volume;
    }

    static void apply(Volume volume, List<Operation> operations) throws IOException {
        FastCommitReplay replay = new FastCommitReplay(volume);
        volume.allocator.deferFrees();
        for (Operation operation : operations) {
            if (operation.tag() == FastCommitLog.Tag.ADD_RANGE) {
                BlockAllocator.Range blocks = replay.extentOf(operation.value()).blocks();
                volume.allocator.claim(blocks);
                volume.allocator.free(blocks);
            }
        }
        for (Operation operation : operations) {
            replay.apply(operation.tag(), operation.value());
            volume.settle();
        }
        replay.finish();
    }

    private void apply(FastCommitLog.Tag tag, ByteBuffer value) throws IOException {
        switch (tag) {
            case INODE -> replaceInode(u32(value, 0), Fields.slice(value, 4, value.limit() - 4));
            case ADD_RANGE, DELETE_RANGE -> {
                FileBlocks blocks = blocksOf(u32(value, 0));
                if (blocks != null && tag == FastCommitLog.Tag.ADD_RANGE) {
                    blocks.attach(extentOf(value));
                } else if (blocks != null) {
                    blocks.punch(u32(value, 4), u32(value, 4) + u32(value, 8));
                }
            }
            case CREATE, LINK, UNLINK -> changeName(value, tag != FastCommitLog.Tag.UNLINK);
            case PAD, HEAD, TAIL -> {}
        }
    }

    private void replaceInode(long number, ByteBuffer record) throws IOException {
        int inodeBytes = volume.geometry.inodeBytes();
        CorruptException.requireRange("ext4: size of an inode in a fast commit", record.limit(), 0, inodeBytes);
        Inode inode = inUse(number);
        // A record may stop before the extended attributes, which then stay as they are.
        Inode logged =
                new Inode(volume, number, LittleEndian.allocate(inodeBytes).put(0, record, 0, record.limit()));
        logged.validate();
        if (inode != null && (inode.generation() != logged.generation() || inode.type() != logged.type())) {
            volume.inodeAllocator.free(inode);
            inode = null;
        }
        boolean isNew = inode == null;
        if (inode == null) {
            inode = volume.inodeAllocator.claim(number, logged.type(), 0);
            touch(inode);
            maybeNameless.add(number);
        }
        if (!isNew && inode.is(FileType.DIRECTORY)) {
            return;
        }
        inode.adopt(logged, record.limit());
        if (inode.is(FileType.DIRECTORY)) {
            inode.setSize(0);
            InlineData.abandon(inode);
        } else if (!logged.hasBlockTree()) {
            inode.setFlag(Inode.INLINE_DATA | Inode.EXTENTS, false);
            inode.setFlag(Inode.INLINE_DATA, logged.has(Inode.INLINE_DATA));
            inode.pointers().put(0, logged.pointers(), 0, Inode.POINTER_BYTES);
        } else if (isNew || inode.has(Inode.INLINE_DATA)) {
            InlineData.abandon(inode);
        }
    }

    private void changeName(ByteBuffer value, boolean add) throws IOException {
        Inode parent = inUse(u32(value, 0));
        Inode inode = inUse(u32(value, 4));
        if (parent == null || inode == null || !parent.is(FileType.DIRECTORY)) {
            return;
        }
        if (parent.has(Inode.CASEFOLDED | Inode.ENCRYPTED)) {
            throw new UnsupportedFeatureException("ext4: fast commit in a casefolded or encrypted directory");
        }
        CorruptException.requireRange(
                "ext4: length of a name in a fast commit", value.limit() - 8, 1, EntryBlock.MAX_NAME_BYTES);
        byte[] name = Fields.bytes(value, 8, value.limit() - 8);
        Directory directory = new Directory(parent);
        Directory.Slot slot = directory.find(name);
        boolean present = slot != null && slot.inode() == inode.number;
        if (add == present) {
            return;
        }
        if (slot != null) {
            directory.remove(slot);
            Inode named = inUse(slot.inode());
            if (named != null && LinkCounts.nameRemoved(parent, named)) {
                maybeNameless.add(named.number);
            }
        }
        if (add) {
            if (inode.is(FileType.DIRECTORY) && inode.size() == 0) {
                Directory.initialise(inode, parent.number);
            }
            directory.add(name, inode);
            LinkCounts.nameAdded(parent, inode);
        }
    }

    private void finish() throws IOException {
        for (long number : maybeNameless) {
            Inode inode = requireNonNull(touched.get(number));
            if (inode.links() == 0 && inode.nextOrphan() == 0 && volume.superblock.lastOrphan() != number) {
                volume.inodeAllocator.free(inode);
            }
        }
        List<Inode> files = new ArrayList<>();
        for (Inode inode : touched.values()) {
            if (inode.hasBlockTree() && !inode.is(FileType.DIRECTORY)) {
                new FileBlocks(inode).prune();
                files.add(inode);
            }
        }
        volume.allocator.finishFrees();
        for (Inode inode : files) {
            new FileBlocks(inode).claimAll();
        }
    }

    private @Nullable FileBlocks blocksOf(long number) throws IOException {
        Inode inode = inUse(number);
        if (inode == null || inode.is(FileType.DIRECTORY)) {
            return null;
        }
        // A file that outgrew its inode has its ranges recorded before the inode is.
        if (inode.has(Inode.INLINE_DATA)) {
            return InlineData.abandon(inode);
        }
        return inode.hasBlockTree() ? new FileBlocks(inode) : null;
    }

    private Span extentOf(ByteBuffer value) throws CorruptException {
        Span extent = ExtentNode.parseExtent(value, 4);
        if (extent.count() == 0
                || extent.end() >= 1L << 32
                || !volume.geometry.holds(extent.physical(), extent.count())) {
            throw new CorruptException("ext4: a fast commit adds " + extent.count() + " blocks at " + extent.physical()
                    + " as block " + extent.logical() + " of a file, which cannot be");
        }
        return extent;
    }

    private @Nullable Inode inUse(long number) throws IOException {
        if (!volume.inodeAllocator.isUsed(number)) {
            return null;
        }
        Inode inode = touched.get(number);
        if (inode == null) {
            inode = volume.inodes.read(number);
            touch(inode);
        }
        return inode;
    }

    private void touch(Inode inode) throws UnsupportedFeatureException {
        touched.put(inode.number, inode);
        if (touched.size() > MAX_TOUCHED_BYTES / Math.max(MIN_INODE_COST, volume.geometry.inodeBytes())) {
            throw new UnsupportedFeatureException("ext4: fast commits that change more than 32 MiB of inodes");
        }
    }
}
