package org.platterfs.fs.ext;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** An open ext2, ext3 or ext4. */
final class ExtFilesystem implements Filesystem {
    private static final String WAY_ROUND = " (mount -o " + ExtDriver.NO_RECOVERY + " reads it without its journal)";

    final Orphans orphans;
    private final Volume volume;
    private final Set<NodeKey> openOrphans;
    private final @Nullable String whyReadOnly;

    private ExtFilesystem(Volume volume, Set<NodeKey> openOrphans) {
        this.volume = volume;
        this.openOrphans = openOrphans;
        orphans = new Orphans(volume);
        if (volume.geometry.blocks() * volume.blockBytes > volume.device.size()) {
            whyReadOnly = "the image is truncated: the filesystem has " + volume.geometry.blocks() * volume.blockBytes
                    + " bytes, its device " + volume.device.size();
        } else if (volume.context.option(ExtDriver.NO_RECOVERY) != null) {
            whyReadOnly = "the option " + ExtDriver.NO_RECOVERY + " leaves the journal as it is";
        } else {
            whyReadOnly = volume.superblock.whyReadOnly();
        }
    }

    static ExtFilesystem open(Device device, FilesystemContext context) throws IOException {
        Volume volume = new Volume(device, context, Superblock.read(device));
        if (context.option(ExtDriver.NO_RECOVERY) == null) {
            try {
                volume = Recovery.recover(volume);
            } catch (CorruptException damage) {
                throw new CorruptException(null, damage.getReason() + WAY_ROUND);
            } catch (UnsupportedFeatureException unknown) {
                throw new UnsupportedFeatureException(null, unknown.getReason() + WAY_ROUND);
            }
        }
        ExtFilesystem filesystem = new ExtFilesystem(volume, Set.copyOf(context.openOrphans()));
        if (context.writable() && filesystem.whyReadOnly == null) {
            filesystem.orphans.cleanUp(filesystem.openOrphans);
        }
        return filesystem;
    }

    @Override
    public DirectoryNode root() throws IOException {
        if (linkedNode(Inode.ROOT) instanceof DirectoryNode root) {
            return root;
        }
        throw new CorruptException("ext: the root, inode 2, is no directory");
    }

    @Override
    public Set<Feature> features() {
        Set<Feature> features = EnumSet.copyOf(Feature.UNIX);
        if (!volume.superblock.takesFeatures()) {
            features.remove(Feature.XATTRS);
        }
        return features;
    }

    @Override
    public Space space() throws IOException {
        Geometry geometry = volume.geometry;
        BlockGroups.Free free = volume.groups.free();
        long blocks = Math.min(geometry.blocks(), Math.max(0, free.blocks()));
        long available = blocks - Math.min(blocks, Math.max(0, volume.superblock.reservedBlocks()));
        return new Space(
                volume.blockBytes,
                geometry.blocks() * volume.blockBytes,
                blocks * volume.blockBytes,
                available * volume.blockBytes,
                geometry.inodes(),
                free.inodes());
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        Inode orphan = orphans.get(key.low());
        if (orphan != null) {
            return nodeOf(orphan);
        }
        return openOrphans.contains(key) ? nodeOf(volume.inodes.read(key.low())) : linkedNode(key.low());
    }

    /** Returns the node that a directory entry points to. */
    Node linkedNode(long number) throws IOException {
        Inode inode = volume.inodes.read(number);
        if ((number < volume.geometry.firstInode() && number != Inode.ROOT) || inode.has(Inode.XATTR_VALUE)) {
            throw inode.corrupt("is for the filesystem's own use, but has a name");
        } else if (inode.links() == 0) {
            throw inode.corrupt("is deleted, but has a name");
        }
        return nodeOf(inode);
    }

    Node nodeOf(Inode inode) throws CorruptException {
        FileType type = inode.type();
        return switch (type) {
            case FILE -> new ExtFile(this, inode);
            case DIRECTORY -> new ExtDirectory(this, inode);
            default -> new ExtNode(this, inode, type);
        };
    }

    @Override
    public @Nullable String whyReadOnly() {
        return whyReadOnly;
    }

    @Override
    public void flush() throws IOException {
        if (volume.context.writable() && whyReadOnly == null) {
            orphans.flush();
            volume.flush();
        }
    }

    @Override
    public void markDirty(boolean dirty) throws IOException {
        if (whyReadOnly == null) {
            volume.superblock.markDirty(volume.device, dirty);
        }
    }
}
