package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Stat;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.MappedFile;

/** A regular file: whole blocks one behind the other, and perhaps a tail in a fragment block that files share. */
final class SquashFile extends Inode implements MappedFile {
    private static final int NO_FRAGMENT = -1;
    private static final int FRAGMENT_ENTRY_BYTES = 16;

    private final long size;
    private final long sparseBytes;
    private final long links;
    private final int fragment;
    private final long fragmentOffset;
    private final int xattrIndex;
    private final BlockList blocks;

    SquashFile(SquashFilesystem filesystem, Header header, MetadataReader reader) throws IOException {
        super(filesystem, header);
        boolean extended = header.extended();
        ByteBuffer fields = reader.read(extended ? 40 : 16);
        size = CorruptException.requireRange(
                "SquashFS: the size of a file", extended ? fields.getLong(8) : u32(fields, 12), 0, 1L << 62);
        sparseBytes = extended ? fields.getLong(16) : 0;
        links = extended ? u32(fields, 24) : 1;
        fragment = fields.getInt(extended ? 28 : 4);
        fragmentOffset = u32(fields, extended ? 32 : 8);
        xattrIndex = extended ? fields.getInt(36) : NO_XATTRS;
        int blockBytes = filesystem.superblock.blockBytes();
        long count = (fragment == NO_FRAGMENT ? size + blockBytes - 1 : size) / blockBytes;
        blocks = new BlockList(filesystem, reader.position(), extended ? fields.getLong(0) : u32(fields, 0), count);
    }

    @Override
    int xattrIndex() {
        return xattrIndex;
    }

    @Override
    void describe(Stat.Builder stat) {
        stat.size(size).allocatedBytes(Math.max(0, size - sparseBytes)).links(links);
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        int blockBytes = filesystem.superblock.blockBytes();
        int skip = (int) (offset % blockBytes);
        int length = (int) Math.min(blockBytes - skip, size - offset);
        if (offset / blockBytes >= blocks.count()) {
            return tail(skip, length);
        }
        BlockList.Block block = blocks.get(offset / blockBytes);
        return block.holes() > 0
                ? new Run.Hole((long) block.holes() * blockBytes - skip)
                : filesystem.blocks.data(block.start(), block.sizeField(), skip, length);
    }

    private Run tail(int skip, int length) throws IOException {
        Superblock superblock = filesystem.superblock;
        long index = CorruptException.requireRange(
                "SquashFS: the index of a fragment", Integer.toUnsignedLong(fragment), 0, superblock.fragments() - 1);
        CorruptException.requireRange(
                "SquashFS: the offset of a tail in its fragment",
                fragmentOffset,
                0,
                (long) superblock.blockBytes() - skip - length);
        ByteBuffer entry = filesystem.blocks.tableEntry(superblock.fragmentTable(), index, FRAGMENT_ENTRY_BYTES);
        return filesystem.blocks.part(entry.getLong(0), entry.getInt(8), (int) fragmentOffset + skip, length);
    }
}
