package org.platterfs.fs.ext;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.NotLinkException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.unix.DeviceNumber;
import org.platterfs.support.unix.PosixAcl;

/** A file of any type. */
class ExtNode implements Node {
    private static final long MAX_ID = 0xFFFFFFFFL;

    final ExtFilesystem filesystem;
    final Volume volume;
    final Inode inode;
    private final FileType type;

    ExtNode(ExtFilesystem filesystem, Inode inode, FileType type) {
        this.filesystem = filesystem;
        this.inode = inode;
        this.type = type;
        volume = inode.volume;
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(inode.number);
    }

    @Override
    public FileType type() {
        return type;
    }

    @Override
    public Stat stat() {
        Stat.Builder stat = Stat.of(type, inode.number)
                .size(inode.size())
                .allocatedBytes(
                        inode.has(Inode.INLINE_DATA) ? Math.max(512, inode.allocatedBytes()) : inode.allocatedBytes())
                .mode(inode.mode())
                .owner(inode.uid(), inode.gid())
                .links(inode.links())
                .modified(InodeTime.MODIFIED.of(inode))
                .accessed(InodeTime.ACCESSED.of(inode))
                .changed(InodeTime.CHANGED.of(inode))
                .created(InodeTime.CREATED.isIn(inode) ? InodeTime.CREATED.of(inode) : null);
        if (DeviceNumber.belongsTo(type)) {
            DevicePointers.read(inode).addTo(stat);
        }
        return stat.build();
    }

    @Override
    public String readLink() throws IOException {
        if (type != FileType.SYMLINK) {
            throw new NotLinkException(null);
        }
        requireUnencrypted();
        return SymbolicLink.read(inode);
    }

    @Override
    public List<String> listXattrs() throws IOException {
        return new ExtendedAttributes(inode).names();
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        byte[] value = name.equals(Xattr.INLINE_DATA) ? null : new ExtendedAttributes(inode).get(name);
        return value != null && PosixAcl.isAcl(name) ? storedAcl(value).toXattr() : value;
    }

    private static PosixAcl storedAcl(byte[] value) throws CorruptException {
        return PosixAcl.fromDisk(LittleEndian.wrap(value));
    }

    @Override
    public void setXattr(String name, byte @Nullable [] value) throws IOException {
        beginChange();
        if (name.equals(Xattr.INLINE_DATA)) {
            throw new VfsException(Fault.NOT_PERMITTED, "ext keeps inline data in " + name);
        }
        PosixAcl acl = value != null && PosixAcl.isAcl(name) ? PosixAcl.fromXattr(value) : null;
        new ExtendedAttributes(inode).set(name, acl == null ? value : acl.toDisk());
        if (acl != null && name.equals(PosixAcl.ACCESS)) {
            inode.setPermissions((inode.mode() & ~0777) | acl.mode());
        }
        inode.markChanged();
    }

    @Override
    public void setAttributes(AttributeChange change) throws IOException {
        beginChange();
        long uid = requireNonNullElse(change.uid(), inode.uid());
        long gid = requireNonNullElse(change.gid(), inode.gid());
        if (((uid | gid) & ~MAX_ID) != 0) {
            throw new VfsException(Fault.INVALID, "ext holds user and group ids up to " + MAX_ID);
        }
        Integer mode = change.mode();
        if (mode != null && mode != (inode.mode() & 07777)) {
            ExtendedAttributes attributes = new ExtendedAttributes(inode);
            byte[] acl = attributes.get(PosixAcl.ACCESS);
            if (acl != null) {
                attributes.set(PosixAcl.ACCESS, storedAcl(acl).withMode(mode).toDisk());
            }
            inode.setPermissions(mode);
        }
        inode.setOwner(uid, gid);
        InodeTime.MODIFIED.set(inode, change.modified());
        InodeTime.ACCESSED.set(inode, change.accessed());
        InodeTime.CREATED.set(inode, change.created());
        inode.markChanged();
    }

    @Override
    public void orphan() {
        filesystem.orphans.add(inode);
    }

    @Override
    public void delete() throws IOException {
        volume.settle();
        filesystem.orphans.remove(inode);
        volume.inodeAllocator.free(inode);
    }

    /** Starts any change but one that only adds to the content. */
    final void beginChange() throws IOException {
        beginChange(false);
    }

    /** Starts a change, or refuses it as Linux would even for root. */
    final void beginChange(boolean onlyAppends) throws IOException {
        if (inode.has(Inode.IMMUTABLE)) {
            throw new VfsException(Fault.NOT_PERMITTED, "the file is marked immutable");
        } else if (inode.has(Inode.APPEND_ONLY) && !onlyAppends) {
            throw new VfsException(Fault.NOT_PERMITTED, "the file is marked append-only");
        }
        volume.settle();
    }

    final void requireUnencrypted() throws UnsupportedFeatureException {
        if (inode.has(Inode.ENCRYPTED)) {
            throw new UnsupportedFeatureException(
                    "ext4: encrypted " + (type == FileType.DIRECTORY ? "directory" : "file"));
        }
    }
}
