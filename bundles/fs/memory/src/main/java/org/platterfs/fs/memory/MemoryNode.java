package org.platterfs.fs.memory;

import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The operations on one inode. It is its own file handle, since it needs nothing for an open file. */
final class MemoryNode implements DirectoryNode, DirectFile, FileHandle {
    private static final int MAX_NAME_BYTES = 255;

    private final MemoryFilesystem filesystem;
    private final Inode inode;

    MemoryNode(MemoryFilesystem filesystem, Inode inode) {
        this.filesystem = filesystem;
        this.inode = inode;
    }

    /** Says that the inode's attributes are about to change, and returns its state before the transaction, if kept. */
    private @Nullable Inode change(Instant now) {
        Inode kept = filesystem.aboutToChange(inode);
        inode.changed = now;
        return kept;
    }

    /** The same for its content. */
    private @Nullable Inode modify(Instant now) {
        Inode kept = change(now);
        inode.modified = now;
        return kept;
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(inode.number);
    }

    @Override
    public FileType type() {
        return inode.kind.type();
    }

    @Override
    public Stat stat() {
        return Stat.of(type(), inode.number)
                .size(type() == FileType.SYMLINK ? Names.encode(readLink()).length : size())
                .allocatedBytes(inode.content.allocatedBytes())
                .mode(inode.mode)
                .owner(inode.uid, inode.gid)
                .links(inode.links)
                .device(inode.kind.major(), inode.kind.minor())
                .modified(inode.modified)
                .accessed(inode.accessed)
                .changed(inode.changed)
                .created(inode.created)
                .build();
    }

    @Override
    public String readLink() {
        return inode.kind.target();
    }

    @Override
    public void setAttributes(AttributeChange change) {
        change(filesystem.now());
        inode.mode = requireNonNullElse(change.mode(), inode.mode);
        inode.uid = requireNonNullElse(change.uid(), inode.uid);
        inode.gid = requireNonNullElse(change.gid(), inode.gid);
        inode.modified = requireNonNullElse(change.modified(), inode.modified);
        inode.accessed = requireNonNullElse(change.accessed(), inode.accessed);
        inode.created = requireNonNullElse(change.created(), inode.created);
    }

    @Override
    public List<String> listXattrs() {
        return List.copyOf(inode.xattrs.keySet());
    }

    @Override
    public byte @Nullable [] getXattr(String name) {
        return inode.xattrs.get(name);
    }

    @Override
    public void setXattr(String name, byte @Nullable [] value) {
        change(filesystem.now());
        Map<String, byte[]> next = new LinkedHashMap<>(inode.xattrs);
        next.compute(name, (unused, old) -> value);
        inode.xattrs = next;
    }

    @Override
    public void delete() {
        filesystem.delete(inode);
    }

    @Override
    public @Nullable Node lookup(String name) {
        Long number = inode.entries.get(name);
        return number == null ? null : new MemoryNode(filesystem, filesystem.inode(number));
    }

    @Override
    public DirectoryCursor list() {
        Iterator<Map.Entry<String, Long>> entries = inode.entries.entrySet().iterator();
        return () -> {
            if (!entries.hasNext()) {
                return null;
            }
            Map.Entry<String, Long> entry = entries.next();
            return new DirectoryEntry(
                    entry.getKey(), filesystem.inode(entry.getValue()).kind.type(), NodeKey.of(entry.getValue()));
        };
    }

    @Override
    public Node create(String name, NewNode node) throws VfsException {
        requireShort(name);
        MemoryNode created = new MemoryNode(filesystem, filesystem.create(node));
        enter(name, created, created.inode.created);
        return created;
    }

    @Override
    public void link(String name, Node node) throws VfsException {
        requireShort(name);
        MemoryNode linked = (MemoryNode) node;
        Instant now = filesystem.now();
        linked.change(now);
        linked.inode.links++;
        enter(name, linked, now);
    }

    @Override
    public boolean unlink(String name, Node node) {
        MemoryNode victim = (MemoryNode) node;
        Instant now = filesystem.now();
        leave(name, victim, now);
        victim.change(now);
        victim.inode.links = victim.type() == FileType.DIRECTORY ? 0 : victim.inode.links - 1;
        return victim.inode.links == 0;
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws VfsException {
        requireShort(newName);
        MemoryNode directory = (MemoryNode) target;
        MemoryNode moved = (MemoryNode) node;
        boolean lastName = replaced != null && directory.unlink(newName, replaced);
        Instant now = filesystem.now();
        leave(name, moved, now);
        directory.enter(newName, moved, now);
        moved.change(now);
        return lastName;
    }

    private void enter(String name, MemoryNode node, Instant now) {
        modify(now);
        inode.entries.put(name, node.inode.number);
        inode.links += node.type() == FileType.DIRECTORY ? 1 : 0;
    }

    private void leave(String name, MemoryNode node, Instant now) {
        modify(now);
        inode.entries.remove(name);
        inode.links -= node.type() == FileType.DIRECTORY ? 1 : 0;
    }

    private static void requireShort(String name) throws VfsException {
        // A char takes at most three bytes.
        if (name.length() > MAX_NAME_BYTES / 3 && Names.encode(name).length > MAX_NAME_BYTES) {
            throw new VfsException(Fault.NAME_TOO_LONG);
        }
    }

    @Override
    public FileHandle open(boolean read, boolean write) {
        return this;
    }

    @Override
    public long size() {
        return inode.content.size();
    }

    @Override
    public int read(long offset, ByteBuffer destination) {
        return inode.content.read(offset, destination);
    }

    @Override
    public void write(long offset, ByteBuffer source) throws VfsException {
        Inode kept = modify(filesystem.now());
        inode.content.write(offset, source, kept == null ? null : kept.content, bytes -> {
            filesystem.requireRoom(bytes);
            filesystem.grew(bytes);
        });
    }

    @Override
    public void setSize(long size) {
        modify(filesystem.now());
        long before = inode.content.allocatedBytes();
        inode.content.setSize(size);
        filesystem.grew(inode.content.allocatedBytes() - before);
    }
}
