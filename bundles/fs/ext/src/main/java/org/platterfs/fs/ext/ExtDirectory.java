package org.platterfs.fs.ext;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.NewNode;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;

/** A directory. Each change takes what it needs from free space first, so that a refusal leaves nothing behind. */
final class ExtDirectory extends ExtNode implements DirectoryNode {
    private final Directory entries;

    ExtDirectory(ExtFilesystem filesystem, Inode inode) {
        super(filesystem, inode, FileType.DIRECTORY);
        entries = new Directory(inode);
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        requireUnencrypted();
        byte[] bytes = Names.encode(name);
        Directory.Slot slot = bytes.length > EntryBlock.MAX_NAME_BYTES ? null : entries.find(bytes);
        return slot == null ? null : filesystem.linkedNode(slot.inode());
    }

    @Override
    public DirectoryCursor list() throws IOException {
        requireUnencrypted();
        return entries.list();
    }

    @Override
    public Node create(String name, NewNode node) throws IOException {
        beginEntryChange(true);
        byte[] bytes = encode(name);
        if (node.type() == FileType.DIRECTORY) {
            LinkCounts.requireRoomForSubdirectory(inode);
        }
        Inode created = volume.inodeAllocator.allocate(node.type(), node.mode());
        try {
            created.inherit(inode);
            switch (node.type()) {
                case FILE -> FileBlocks.initialise(created);
                case DIRECTORY -> Directory.initialise(created, inode.number);
                case SYMLINK -> SymbolicLink.write(created, node.target());
                case CHARACTER_DEVICE, BLOCK_DEVICE -> DevicePointers.write(created, node.major(), node.minor());
                case FIFO, SOCKET -> {}
            }
            entries.add(bytes, created);
        } catch (VfsException refused) {
            volume.inodeAllocator.free(created);
            throw refused;
        }
        LinkCounts.nameAdded(inode, created);
        inode.markModified();
        return filesystem.nodeOf(created);
    }

    @Override
    public void link(String name, Node node) throws IOException {
        ExtNode linked = (ExtNode) node;
        beginEntryChange(true);
        linked.beginChange();
        LinkCounts.requireRoomForName(linked.inode);
        entries.add(encode(name), linked.inode);
        filesystem.orphans.remove(linked.inode);
        LinkCounts.nameAdded(inode, linked.inode);
        linked.inode.markChanged();
        inode.markModified();
    }

    @Override
    public boolean unlink(String name, Node node) throws IOException {
        ExtNode unlinked = (ExtNode) node;
        beginEntryChange(false);
        unlinked.beginChange();
        entries.remove(slotOf(name, unlinked));
        return dropName(unlinked);
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        ExtNode moved = (ExtNode) node;
        ExtDirectory destination = (ExtDirectory) target;
        boolean changesParent = moved.type() == FileType.DIRECTORY && destination.inode.number != inode.number;
        beginEntryChange(false);
        destination.beginEntryChange(replaced == null);
        moved.beginChange();
        boolean wasLast = false;
        if (replaced instanceof ExtNode old) {
            old.beginChange();
            destination.entries.retarget(destination.slotOf(newName, old), moved.inode);
            wasLast = destination.dropName(old);
        } else {
            if (changesParent) {
                LinkCounts.requireRoomForSubdirectory(destination.inode);
            }
            destination.entries.add(encode(newName), moved.inode);
        }
        entries.remove(slotOf(name, moved));
        if (changesParent) {
            new Directory(moved.inode).setParent(destination.inode.number);
            LinkCounts.countSubdirectories(inode, -1);
            LinkCounts.countSubdirectories(destination.inode, 1);
        }
        moved.inode.markChanged();
        inode.markModified();
        destination.inode.markModified();
        return wasLast;
    }

    private boolean dropName(ExtNode node) {
        inode.markModified();
        node.inode.markChanged();
        return LinkCounts.nameRemoved(inode, node.inode);
    }

    private void beginEntryChange(boolean onlyAdds) throws IOException {
        requireUnencrypted();
        if (inode.has(Inode.CASEFOLDED)) {
            throw new UnsupportedFeatureException("ext4: changing a directory with the casefold flag");
        }
        beginChange(onlyAdds);
    }

    private Directory.Slot slotOf(String name, ExtNode node) throws IOException {
        Directory.Slot slot = entries.find(Names.encode(name));
        if (slot == null || slot.inode() != node.inode.number) {
            throw inode.corrupt(
                    "the directory lists inode " + node.inode.number + " under a name that does not lead to it");
        }
        return slot;
    }

    private static byte[] encode(String name) throws VfsException {
        byte[] bytes = Names.encode(name);
        if (bytes.length > EntryBlock.MAX_NAME_BYTES) {
            throw new VfsException(Fault.NAME_TOO_LONG, "an ext name has at most 255 bytes");
        }
        return bytes;
    }
}
