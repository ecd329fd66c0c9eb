package org.platterfs.fs.btrfs;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.spi.fs.XattrNames;

/** A file of any type. Its key is its subvolume and its inode number there. */
final class BtrfsNode implements MappedFile, DirectoryNode {
    private static final int MAX_TARGET_BYTES = 4096;

    private final BtrfsFilesystem filesystem;
    private final NodeKey key;
    private final Tree tree;
    private final Inode inode;
    private final FileExtents content;

    BtrfsNode(BtrfsFilesystem filesystem, NodeKey key) throws IOException {
        this.filesystem = filesystem;
        this.key = key;
        tree = filesystem.volume.tree(key.high());
        inode = Inode.read(tree, key.low());
        content = new FileExtents(filesystem.volume, tree, inode);
    }

    @Override
    public NodeKey key() {
        return key;
    }

    @Override
    public FileType type() {
        return inode.type();
    }

    @Override
    public Stat stat() {
        return inode.stat(filesystem.inodeNumber(key));
    }

    @Override
    public long size() {
        return content.size();
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        return content.map(offset, wanted);
    }

    @Override
    public String readLink() throws IOException {
        int length = (int)
                CorruptException.requireRange("Btrfs: the length of a link's target", size(), 1, MAX_TARGET_BYTES);
        // btrfs-convert has counted a closing NUL in the size.
        return Names.decode(filesystem.volume.context.read(content, 0, length), 0, length)
                .split("\0", -1)[0];
    }

    @Override
    public @Nullable DirectoryNode lookup(String name) throws IOException {
        NamedEntry entry = NamedEntry.find(tree, inode.number(), Key.DIR_ITEM, name);
        return entry == null ? null : filesystem.node(filesystem.keyOf(key, entry));
    }

    @Override
    public DirectoryCursor list() {
        return new DirectoryCursor() {
            private @Nullable Key position = new Key(inode.number(), Key.DIR_INDEX, 0);

            @Override
            public @Nullable DirectoryEntry next() throws IOException {
                Key from = position;
                Item item;
                try {
                    item = from == null ? null : tree.ceiling(from);
                } catch (CorruptException e) {
                    Key behind = tree.behindDamage(requireNonNull(from));
                    position = behind != null && behind.isSiblingOf(from) ? behind : null;
                    throw e;
                }
                if (item == null) {
                    return null;
                }
                long index = item.key().offset();
                position = index == -1 ? null : new Key(inode.number(), Key.DIR_INDEX, index + 1);
                NamedEntry entry = NamedEntry.allOf(item).get(0);
                return new DirectoryEntry(entry.name(), entry.type(), filesystem.keyOf(key, entry));
            }
        };
    }

    @Override
    public List<String> listXattrs() throws IOException {
        XattrNames names = new XattrNames("Btrfs");
        for (Item item = tree.ceiling(new Key(inode.number(), Key.XATTR_ITEM, 0));
                item != null;
                item = tree.after(item.key())) {
            for (NamedEntry entry : NamedEntry.allOf(item)) {
                names.add(entry.name());
            }
        }
        return names.toList();
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        NamedEntry entry = NamedEntry.find(tree, inode.number(), Key.XATTR_ITEM, name);
        if (entry == null) {
            return null;
        }
        byte[] value = new byte[entry.value().limit()];
        entry.value().get(0, value);
        return value;
    }
}
