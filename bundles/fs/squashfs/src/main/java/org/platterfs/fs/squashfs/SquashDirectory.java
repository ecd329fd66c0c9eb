package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;

/** A directory. Its entries are sorted, and a large one has an index with the first name in each metadata block. */
final class SquashDirectory extends Inode implements DirectoryNode {
    /** The size counts the names . and .., which are not stored. */
    private static final int UNSTORED_BYTES = 3;

    /** Millions of names. A few compressed megabytes could otherwise hold hundreds of millions. */
    private static final int MAX_BYTES = 128 << 20;

    private final long firstBlock;
    private final int firstOffset;
    private final long size;
    private final long links;
    private final int indexEntries;
    private final int xattrIndex;
    private final MetadataReader.Position index;

    SquashDirectory(SquashFilesystem filesystem, Header header, MetadataReader reader) throws IOException {
        super(filesystem, header);
        boolean extended = header.extended();
        ByteBuffer fields = reader.read(extended ? 24 : 16);
        firstBlock = u32(fields, extended ? 8 : 0);
        firstOffset = u16(fields, extended ? 18 : 10);
        size = CorruptException.requireRange(
                "SquashFS: the size of a directory", extended ? u32(fields, 4) : u16(fields, 8), 0, MAX_BYTES);
        links = u32(fields, extended ? 0 : 4);
        indexEntries = extended ? u16(fields, 16) : 0;
        xattrIndex = extended ? fields.getInt(20) : NO_XATTRS;
        index = reader.position();
    }

    @Override
    int xattrIndex() {
        return xattrIndex;
    }

    @Override
    void describe(Stat.Builder stat) {
        stat.size(size).links(links);
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        byte[] wanted = Names.encode(name);
        EntryReader entries = near(wanted);
        while (entries.advance()) {
            int order = Arrays.compareUnsigned(entries.name(), wanted);
            if (order >= 0) {
                return order == 0 ? filesystem.node(entries.key()) : null;
            }
        }
        return null;
    }

    @Override
    public DirectoryCursor list() {
        return entriesFrom(firstBlock, 0);
    }

    private EntryReader near(byte[] name) throws IOException {
        long block = firstBlock;
        long skipped = 0;
        MetadataReader reader = filesystem.inodeReader(index);
        for (int i = 0; i < indexEntries; i++) {
            ByteBuffer entry = reader.read(12);
            if (Arrays.compareUnsigned(EntryReader.readName(reader, u32(entry, 8)), name) > 0) {
                break;
            }
            skipped = CorruptException.requireRange(
                    "SquashFS: an offset in a directory's index", u32(entry, 0), skipped, size);
            block = u32(entry, 4);
        }
        return entriesFrom(block, skipped);
    }

    private EntryReader entriesFrom(long block, long skipped) {
        Superblock superblock = filesystem.superblock;
        MetadataReader.Position start = new MetadataReader.Position(
                superblock.directoryTable() + block, (int) ((firstOffset + skipped) % Blocks.METADATA_BYTES));
        return new EntryReader(
                new MetadataReader(filesystem.blocks, start, superblock.usedBytes()), size - UNSTORED_BYTES - skipped);
    }
}
