package org.platterfs.fs.ext;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.fs.NodeKey;

/**
 * Inodes that a crash would leave half done: deleted while open, or in the middle of a truncation. Ours go on the chain
 * that starts in the superblock, which Linux and e2fsck follow even if there is an orphan file.
 */
final class Orphans {
    /** Linux has one for each file that is open or being truncated. */
    private static final int MAX_ORPHANS = 1 << 20;

    private final Volume volume;

    /** The one object for each orphan, since {@link #flush} changes it while a node has it. */
    private final Map<Long, Inode> open = new LinkedHashMap<>();

    private boolean changed;

    Orphans(Volume volume) {
        this.volume = volume;
    }

    /** Finishes what was left undone, but for the files that are still open. */
    void cleanUp(Set<NodeKey> stillOpen) throws IOException {
        Set<Long> numbers = new LinkedHashSet<>();
        for (long next = volume.superblock.lastOrphan();
                next != 0;
                next = volume.inodes.read(next).nextOrphan()) {
            if (!note(numbers, next)) {
                throw new CorruptException("ext: the list of orphans comes back to inode " + next);
            }
        }
        if (volume.has(FeatureFlag.ORPHAN_FILE) && volume.has(FeatureFlag.ORPHAN_PRESENT)) {
            new OrphanFile(volume.inodes.read(volume.superblock.orphanFileInode())).drainTo(numbers);
        }
        volume.superblock.set(FeatureFlag.ORPHAN_PRESENT, false);
        volume.superblock.setLastOrphan(0);
        for (long number : numbers) {
            CorruptException.requireRange(
                    "ext: orphan", number, volume.geometry.firstInode(), volume.geometry.inodes());
            Inode inode = volume.inodes.read(number);
            inode.setNextOrphan(0);
            if (inode.links() > 0) {
                finishTruncation(inode);
            } else if (stillOpen.contains(NodeKey.of(number))) {
                add(inode);
            } else if (volume.inodeAllocator.isUsed(number)) {
                volume.inodeAllocator.free(inode);
            }
            volume.settle();
        }
    }

    /** Adds to the orphans that were found, and returns whether the number is new. */
    static boolean note(Set<Long> numbers, long number) throws UnsupportedFeatureException {
        if (numbers.size() == MAX_ORPHANS) {
            throw new UnsupportedFeatureException("ext: more than 1,048,576 orphans");
        }
        return numbers.add(number);
    }

    @Nullable
    Inode get(long number) {
        return open.isEmpty() ? null : open.get(number);
    }

    void add(Inode inode) {
        open.put(inode.number, inode);
        changed = true;
    }

    void remove(Inode inode) {
        if (open.remove(inode.number) != null) {
            inode.setNextOrphan(0);
            changed = true;
        }
    }

    void flush() {
        if (changed) {
            long previous = 0;
            for (Inode inode : open.values()) {
                inode.setNextOrphan(previous);
                previous = inode.number;
            }
            volume.superblock.setLastOrphan(previous);
            changed = false;
        }
    }

    private void finishTruncation(Inode inode) throws IOException {
        // The hash tree of fs-verity lies behind the end of its file.
        if (inode.hasBlockTree() && !inode.has(Inode.VERITY)) {
            FileBlocks blocks = new FileBlocks(inode);
            blocks.truncate(volume.blocksFor(inode.size()));
            if (inode.is(FileType.FILE) && !inode.has(Inode.ENCRYPTED)) {
                blocks.zero(inode.size(), volume.blocksFor(inode.size()) * volume.blockBytes);
            }
        }
    }
}
