package org.platterfs.fs.reiserfs;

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

/** An open ReiserFS. A key is an object's two ids, which a rename does not change. */
final class ReiserFilesystem implements Filesystem {
    static final long ROOT = 1L << 32 | 2;

    final DriverContext context;
    final Tree tree;

    ReiserFilesystem(Device device, DriverContext context) throws IOException {
        this.context = context;
        tree = new Tree(new Blocks(device, context));
    }

    @Override
    public DirectoryNode root() throws IOException {
        Inode root = new Inode(this, ROOT);
        if (root.type() != FileType.DIRECTORY) {
            throw new CorruptException("ReiserFS: the root is not a directory");
        }
        return root;
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        Superblock superblock = tree.blocks().superblock;
        int size = superblock.blockBytes();
        return Space.of(size, superblock.blocks() * size, superblock.freeBlocks() * size);
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        return new Inode(this, key.low());
    }

    @Override
    public String whyReadOnly() {
        return "ReiserFS is not written";
    }
}
