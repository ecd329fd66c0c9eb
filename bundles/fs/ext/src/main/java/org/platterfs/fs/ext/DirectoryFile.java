package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.fs.DistinctBlocks;

/** The blocks of a directory that is not inline, with their checksums. */
final class DirectoryFile implements MetadataBlocks.Kind {
    /** A block of entries ends in what looks like an unused entry, and holds the checksum. */
    private static final int TAIL_BYTES = 12;

    private static final long TAIL_HEADER = 0xDE00_000C_0000_0000L;

    /** A smaller directory is quickly read, whatever its blocks are. */
    private static final long MIN_BYTES_FOR_ALIASES = 1 << 20;

    final Inode inode;
    private final Volume volume;
    private volatile @Nullable DistinctBlocks seen;

    DirectoryFile(Inode inode) {
        this.inode = inode;
        volume = inode.volume;
    }

    long blocks() throws CorruptException {
        if (inode.size() % volume.blockBytes != 0 || inode.size() > volume.device.size() || inode.size() == 0) {
            throw inode.corrupt(
                    "directory size is " + inode.size() + ", should be whole blocks that fit on the device");
        }
        return inode.size() / volume.blockBytes;
    }

    /** Returns the room for entries in a block. */
    int capacity() {
        return volume.blockBytes - (volume.checksummed ? TAIL_BYTES : 0);
    }

    /** Returns the first block from one on that is no hole, or {@link #blocks} or more. */
    long skipHoles(long from) throws IOException {
        long logical = from;
        while (logical < blocks()) {
            Span span = new FileBlocks(inode).find(logical, blocks());
            if (span.isWritten()) {
                break;
            }
            logical = span.end();
        }
        return logical;
    }

    ByteBuffer read(long logical) throws IOException {
        return volume.metadata.read(locate(logical), this);
    }

    ByteBuffer edit(long logical) throws IOException {
        return volume.metadata.edit(locate(logical), this);
    }

    /** Returns a block as a chain of entries. That of an index block skips the index. */
    EntryBlock entries(long logical, ByteBuffer bytes) {
        return new EntryBlock(inode, logical, bytes, IndexNode.isIndex(bytes) ? volume.blockBytes : capacity());
    }

    EntryBlock readEntries(long logical) throws IOException {
        return entries(logical, read(logical));
    }

    EntryBlock editEntries(long logical) throws IOException {
        return entries(logical, edit(logical));
    }

    /** Adds a block with these entries. */
    EntryBlock append(List<EntryBlock.Entry> entries) throws IOException {
        long logical = inode.size() / volume.blockBytes;
        if (!volume.has(FeatureFlag.LARGE_DIR) && inode.size() + volume.blockBytes > Integer.MAX_VALUE) {
            throw new VfsException(Fault.NO_SPACE, "a directory has at most 2 GiB without the feature large_dir");
        }
        FileBlocks blocks = new FileBlocks(inode);
        // e2fsck leaves blocks behind the end of a directory that it shrinks within a cluster.
        if (!blocks.find(logical, 1).isHole()) {
            blocks.truncate(logical);
        }
        ByteBuffer bytes =
                volume.metadata.create(blocks.fill(Span.hole(logical, 1), false).physical(), this);
        inode.setSize(inode.size() + volume.blockBytes);
        EntryBlock block = new EntryBlock(inode, logical, bytes, capacity());
        block.fill(entries);
        return block;
    }

    @Override
    public void verify(ByteBuffer bytes, long block) throws CorruptException {
        if (!volume.checksummed) {
            return;
        }
        boolean index = IndexNode.isIndex(bytes);
        if (!index && bytes.getLong(capacity()) != TAIL_HEADER) {
            throw inode.corrupt("the directory's block at " + block + " has no checksum");
        }
        int expected = index ? IndexNode.checksum(inode, bytes) : checksum(bytes);
        int found = bytes.getInt(volume.blockBytes - 4);
        if (!Checksum.matches(found, expected)) {
            throw inode.mismatch("checksum of the directory's block at " + block, found, expected);
        }
    }

    @Override
    public void seal(ByteBuffer bytes, long block) throws CorruptException {
        if (!volume.checksummed) {
            return;
        }
        if (IndexNode.isIndex(bytes)) {
            bytes.putInt(volume.blockBytes - 4, IndexNode.checksum(inode, bytes));
        } else {
            bytes.putLong(capacity(), TAIL_HEADER).putInt(volume.blockBytes - 4, checksum(bytes));
        }
    }

    private int checksum(ByteBuffer bytes) {
        return Crc.crc32c(inode.checksumSeed(), bytes, 0, capacity());
    }

    private long locate(long logical) throws IOException {
        Span span = logical < blocks() ? new FileBlocks(inode).find(logical, 1) : null;
        if (span == null || !span.isWritten()) {
            throw inode.corrupt("directory block " + logical + " is missing");
        }
        if (inode.size() >= MIN_BYTES_FOR_ALIASES && !seen().note(logical, span.physical())) {
            throw inode.corrupt("the directory has block " + span.physical() + " twice");
        }
        return span.physical();
    }

    private DistinctBlocks seen() {
        DistinctBlocks known = seen;
        if (known == null) {
            known = new DistinctBlocks();
            seen = known;
        }
        return known;
    }
}
