package org.platterfs.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.NodeKey;

/** An open volume. */
final class XfsFilesystem implements Filesystem {
    private static final int CACHED_BYTES = 4 << 20;

    final Device device;
    final DriverContext context;
    final BoundedCache<Fork.BlockKey, ByteBuffer> verifiedBlocks;
    private final Superblock superblock;

    XfsFilesystem(Device device, Superblock superblock, DriverContext context) {
        this.device = device;
        this.superblock = superblock;
        this.context = context;
        verifiedBlocks = context.newCache(CACHED_BYTES / Math.max(16384, superblock.directoryBlockBytes()));
    }

    @Override
    public DirectoryNode root() throws IOException {
        XfsNode root = node(NodeKey.of(superblock.rootInode()));
        if (root.type() != FileType.DIRECTORY) {
            throw new CorruptException("XFS: the root inode is not a directory");
        }
        return root;
    }

    @Override
    public XfsNode node(NodeKey key) throws IOException {
        return new XfsNode(this, Inode.read(device, superblock, key.low()));
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        return superblock.space();
    }
}
