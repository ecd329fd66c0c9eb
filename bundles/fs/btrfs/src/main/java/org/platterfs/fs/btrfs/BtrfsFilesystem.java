package org.platterfs.fs.btrfs;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Space;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.NodeKey;

/** One subvolume, and all those that are nested in it. The key of an {@link AbsentSubvolume} has its parent's tree negated. */
final class BtrfsFilesystem implements Filesystem {
    static final String SUBVOL = "subvol";
    static final String SUBVOLID = "subvolid";

    private static final long TOP_LEVEL = 5;
    private static final long ROOT_TREE_DIRECTORY = 6;
    /** The inode of each subvolume's root directory, and also the first subvolume that a user can make. */
    private static final long FIRST_FREE = 256;

    private static final int ROOT_REF_BYTES = 18;
    private static final int INODE_BITS = 36;
    private static final long FIRST_ASSIGNED_NUMBER = 1L << 62;

    final Volume volume;
    private final Map<NodeKey, Long> assignedNumbers = new HashMap<>();

    BtrfsFilesystem(Volume volume) {
        this.volume = volume;
    }

    @Override
    public DirectoryNode root() throws IOException {
        DirectoryNode root = node(new NodeKey(chosenSubvolume(), FIRST_FREE));
        if (root.type() != FileType.DIRECTORY) {
            throw new CorruptException("Btrfs: the root of the subvolume is not a directory");
        }
        return root;
    }

    @Override
    public DirectoryNode node(NodeKey key) throws IOException {
        return key.high() < 0 ? new AbsentSubvolume(key, inodeNumber(key)) : new BtrfsNode(this, key);
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        return volume.superblock.space();
    }

    /** An entry leads into a subvolume only if the root tree agrees that the subvolume is there. */
    NodeKey keyOf(NodeKey directory, NamedEntry entry) throws IOException {
        long target = entry.location().objectId();
        if (entry.location().type() != Key.ROOT_ITEM) {
            return new NodeKey(directory.high(), target);
        }
        Item reference = volume.rootTree.find(new Key(directory.high(), Key.ROOT_REF, target));
        boolean here = reference != null
                && reference.atLeast(ROOT_REF_BYTES).getLong(0) == directory.low()
                && Names.decode(
                                reference.bytes(),
                                ROOT_REF_BYTES,
                                reference.bytes().limit() - ROOT_REF_BYTES)
                        .equals(entry.name());
        return here ? new NodeKey(target, FIRST_FREE) : new NodeKey(-directory.high(), target);
    }

    /** Each subvolume counts its inodes from the same number, so the subvolume goes into the high bits, where it fits. */
    long inodeNumber(NodeKey key) {
        if (key.low() >>> INODE_BITS == 0 && key.high() > 0 && key.high() < FIRST_ASSIGNED_NUMBER >> INODE_BITS) {
            return key.high() == TOP_LEVEL ? key.low() : key.high() << INODE_BITS | key.low();
        }
        synchronized (assignedNumbers) {
            return assignedNumbers.computeIfAbsent(key, unused -> FIRST_ASSIGNED_NUMBER + assignedNumbers.size());
        }
    }

    private long chosenSubvolume() throws IOException {
        String path = volume.context.option(SUBVOL);
        String id = volume.context.option(SUBVOLID);
        if (id != null) {
            long chosen = byId(id);
            if (path != null && byPath(path) != chosen) {
                throw new VfsException(Fault.INVALID, "subvol=" + path + " is not subvolid=" + id);
            }
            return chosen;
        } else if (path != null) {
            return byPath(path);
        }
        NamedEntry entry = NamedEntry.find(volume.rootTree, ROOT_TREE_DIRECTORY, Key.DIR_ITEM, "default");
        return entry == null ? TOP_LEVEL : entry.location().objectId();
    }

    private long byId(String text) throws IOException {
        long id = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
        if (id == 0 || id == TOP_LEVEL) {
            return TOP_LEVEL;
        }
        if (id < FIRST_FREE || volume.rootItem(id) == null) {
            throw new VfsException(Fault.INVALID, "there is no subvolume with the id " + text);
        }
        return id;
    }

    private long byPath(String path) throws IOException {
        DirectoryNode node = node(new NodeKey(TOP_LEVEL, FIRST_FREE));
        for (String name : path.split("/", -1)) {
            if (node != null && !name.isEmpty() && !name.equals(".")) {
                node = (DirectoryNode) node.lookup(name);
            }
        }
        if (!(node instanceof BtrfsNode) || node.key().low() != FIRST_FREE) {
            throw new VfsException(Fault.INVALID, "there is no subvolume " + path);
        }
        return node.key().high();
    }
}
