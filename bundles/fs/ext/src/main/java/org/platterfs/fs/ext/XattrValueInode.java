package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;

/**
 * An inode that holds one large attribute value ({@code ea_inode}). Its access time is the value's checksum, and its
 * change time and version together count the tables that name it.
 */
final class XattrValueInode {
    private final Inode inode;

    private XattrValueInode(Inode inode) {
        this.inode = inode;
    }

    static XattrValueInode of(Inode owner, Xattr xattr) throws IOException {
        Inode inode = owner.volume.inodes.read(xattr.valueInode());
        if (!inode.has(Inode.XATTR_VALUE) || !inode.is(FileType.FILE) || inode.size() != xattr.size()) {
            throw owner.corrupt("inode " + inode.number + " should hold " + xattr.size() + " bytes of " + xattr.name());
        }
        return new XattrValueInode(inode);
    }

    /** Moves an attribute's value into a new inode. */
    static Xattr create(Volume volume, Xattr xattr) throws IOException {
        byte[] value = Fields.bytes(xattr.value(), 0, xattr.size());
        Inode inode = volume.inodeAllocator.allocate(FileType.FILE, 0600);
        try {
            FileBlocks.initialise(inode).writeAll(value);
        } catch (VfsException refused) {
            volume.inodeAllocator.free(inode);
            throw refused;
        }
        XattrValueInode created = new XattrValueInode(inode);
        inode.setFlag(Inode.XATTR_VALUE, true);
        inode.setLinks(1);
        inode.setSize(value.length);
        inode.edit().putInt(InodeTime.ACCESSED.offset, created.checksum(value));
        created.setReferences(1);
        return xattr.movedTo(inode.number, created.checksum(value));
    }

    byte[] read(Inode owner) throws IOException {
        byte[] value = inode.has(Inode.INLINE_DATA) ? InlineData.readFile(inode) : new FileBlocks(inode).readAll();
        int stored = inode.bytes().getInt(InodeTime.ACCESSED.offset);
        // Lustre, where the feature began, points back to the owner instead.
        boolean fromLustre = u32(inode.bytes(), InodeTime.MODIFIED.offset) == owner.number
                && inode.generation() == owner.generation();
        if (!Checksum.matches(stored, checksum(value)) && !fromLustre) {
            throw inode.mismatch("checksum of the attribute value", stored, checksum(value));
        }
        return value;
    }

    /** Counts one more or one less reference, and frees the inode with the last. */
    void addReferences(int change) throws IOException {
        long references = u32(inode.bytes(), InodeTime.CHANGED.offset) << 32 | u32(inode.bytes(), Inode.I_VERSION);
        setReferences(references + change);
        if (references + change <= 0) {
            if (inode.xattrBlock() != 0
                    || !new ExtendedAttributes(inode).names().isEmpty()) {
                throw inode.corrupt("holds an attribute's value, but has attributes itself");
            }
            inode.volume.inodeAllocator.free(inode);
        }
    }

    private void setReferences(long count) {
        inode.edit().putInt(InodeTime.CHANGED.offset, (int) (count >>> 32)).putInt(Inode.I_VERSION, (int) count);
    }

    private int checksum(byte[] value) {
        return Crc.crc32c(inode.volume.checksumSeed, ByteBuffer.wrap(value), 0, value.length);
    }
}
