package org.platterfs.fs.jffs2;

import java.io.IOException;
import java.util.Set;
import org.platterfs.api.Feature;
import org.platterfs.api.Space;
import org.platterfs.spi.Device;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A scanned device. A key is an inode number. */
record Jffs2Filesystem(Device device, Contents contents) implements Filesystem {
    @Override
    public DirectoryNode root() throws IOException {
        return new Inode(device, contents, Inode.ROOT);
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        return Space.of(4096, device.size(), device.size() - contents.usedBytes);
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        return new Inode(device, contents, (int) key.low());
    }

    @Override
    public String whyReadOnly() {
        return "JFFS2 is not written";
    }
}
