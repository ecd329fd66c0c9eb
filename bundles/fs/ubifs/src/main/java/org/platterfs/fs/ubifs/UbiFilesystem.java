package org.platterfs.fs.ubifs;

import java.io.IOException;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** An open UBIFS. A key is an inode number. */
final class UbiFilesystem implements Filesystem {
    private static final int ROOT_INODE = 1;

    final Superblock superblock;
    final Nodes nodes;
    final Index index;
    final Journal journal;

    private final Master master;

    UbiFilesystem(Device device, DriverContext context) throws IOException {
        superblock = Superblock.read(device);
        nodes = new Nodes(device, superblock.blockBytes());
        master = Master.read(nodes, superblock);
        index = new Index(nodes, master.root(), context);
        journal = new Journal(nodes, superblock, master);
    }

    @Override
    public DirectoryNode root() throws IOException {
        Inode root = inode(ROOT_INODE);
        if (root.type() != FileType.DIRECTORY) {
            throw new CorruptException("UBIFS: the root is not a directory");
        }
        return root;
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        long total = (superblock.blocks() - superblock.firstMainBlock()) * superblock.blockBytes();
        return Space.of(DataBlocks.BYTES, total, total - Math.max(0, Math.min(total, master.usedBytes())));
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        return inode(key.low());
    }

    @Override
    public String whyReadOnly() {
        return "UBIFS is not written";
    }

    Inode inode(long number) throws IOException {
        long key = Keys.of(number, Nodes.INODE, 0);
        Index.Leaf leaf = journal.first(key, key);
        if (leaf == null) {
            leaf = index.range(key, key).next();
        }
        if (leaf == null) {
            throw new CorruptException("UBIFS: inode " + number + " has a name, but is not in the index");
        }
        return new Inode(this, number, leaf);
    }
}
