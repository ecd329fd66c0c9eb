package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.Space;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** An open image. A key is an inode's reference: its place in the inode table. */
final class SquashFilesystem implements Filesystem {
    final Superblock superblock;
    final Blocks blocks;

    private final BoundedCache<Integer, Long> ids;
    private final BoundedCache<Integer, Map<String, byte[]>> xattrs;

    SquashFilesystem(Device device, Superblock superblock, DriverContext context) {
        this.superblock = superblock;
        blocks = new Blocks(device, superblock, context);
        ids = context.newCache(256);
        xattrs = context.newCache(4);
    }

    @Override
    public DirectoryNode root() throws IOException {
        if (node(NodeKey.of(superblock.rootInode())) instanceof DirectoryNode root) {
            return root;
        }
        throw new CorruptException("SquashFS: the root is not a directory");
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        return new Space(superblock.blockBytes(), superblock.usedBytes(), 0, 0, superblock.inodes(), 0);
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        MetadataReader reader = inodeReader(MetadataReader.Position.of(superblock.inodeTable(), key.low()));
        Inode.Header header = Inode.Header.read(key, reader);
        return switch (header.type()) {
            case FILE -> new SquashFile(this, header, reader);
            case DIRECTORY -> new SquashDirectory(this, header, reader);
            default -> new SpecialFile(this, header, reader);
        };
    }

    @Override
    public String whyReadOnly() {
        return "SquashFS cannot be changed";
    }

    MetadataReader inodeReader(MetadataReader.Position position) {
        return new MetadataReader(blocks, position, superblock.directoryTable());
    }

    /** A set is read whole, and kept for the calls that fetch its values one by one. */
    Map<String, byte[]> xattrs(int index) throws IOException {
        return index == Inode.NO_XATTRS ? Map.of() : xattrs.get(index, key -> XattrTable.read(blocks, key));
    }

    /** Returns the user or group id with an index. */
    long id(int index) throws IOException {
        CorruptException.requireRange("SquashFS: the index of an owner", index, 0, superblock.ids() - 1L);
        return ids.get(index, key -> u32(blocks.tableEntry(superblock.idTable(), key, Integer.BYTES), 0));
    }
}
