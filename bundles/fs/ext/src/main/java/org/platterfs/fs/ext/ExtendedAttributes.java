package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsException;
import org.platterfs.support.unix.Fields;

/** An inode's extended attributes as they are stored: behind its fields if there is room, and else in a block. */
final class ExtendedAttributes {
    private final Inode inode;
    private final Volume volume;
    private final XattrBlock block;

    ExtendedAttributes(Inode inode) {
        this.inode = inode;
        volume = inode.volume;
        block = new XattrBlock(inode);
    }

    List<String> names() throws IOException {
        List<Xattr> all = readInInode();
        all.addAll(block.read());
        List<String> names = new ArrayList<>();
        for (Xattr xattr : all) {
            if (!xattr.name().isEmpty() && !xattr.name().equals(Xattr.INLINE_DATA)) {
                names.add(xattr.name());
            }
        }
        return names;
    }

    byte @Nullable [] get(String name) throws IOException {
        Xattr xattr = take(readInInode(), name);
        xattr = xattr == null ? take(block.read(), name) : xattr;
        if (xattr == null) {
            return null;
        }
        return xattr.valueInode() == 0
                ? Fields.bytes(xattr.value(), 0, xattr.size())
                : XattrValueInode.of(inode, xattr).read(inode);
    }

    /** Returns the part of inline data that does not fit in {@code i_block}. */
    ByteBuffer inlineData() throws CorruptException {
        Xattr xattr = take(readInInode(), Xattr.INLINE_DATA);
        return xattr == null ? ByteBuffer.allocate(0) : xattr.value();
    }

    /** Sets an attribute, or removes it if the value is null. A refusal changes nothing. */
    void set(String name, byte @Nullable [] value) throws IOException {
        List<Xattr> inInode = readInInode();
        List<Xattr> inBlock = block.read();
        Xattr oldInInode = take(inInode, name);
        Xattr oldInBlock = take(inBlock, name);
        List<Xattr> keptInBlock = List.copyOf(inBlock);
        Xattr added = value == null ? null : add(Xattr.of(name, value), inInode, inBlock);
        boolean wasShared = block.isShared();
        if (oldInBlock != null || inBlock.size() > keptInBlock.size()) {
            try {
                block.write(inBlock);
            } catch (VfsException refused) {
                addReferences(added, -1);
                throw refused;
            }
            for (Xattr kept : wasShared ? keptInBlock : List.<Xattr>of()) {
                addReferences(kept, 1);
            }
        }
        writeInInode(inInode);
        addReferences(oldInInode, -1);
        addReferences(wasShared ? null : oldInBlock, -1);
        inode.chargeClusters(clustersOf(added) - clustersOf(oldInInode) - clustersOf(oldInBlock));
    }

    /** Lets go of all that the attributes hold outside the inode. */
    void release() throws IOException {
        List<Xattr> owned = readInInode();
        if (!block.isShared()) {
            owned.addAll(block.read());
        }
        block.write(List.of());
        writeInInode(List.of());
        for (Xattr xattr : owned) {
            addReferences(xattr, -1);
        }
    }

    /** Puts an attribute into the first table that has room, and returns it as it is stored. */
    private Xattr add(Xattr xattr, List<Xattr> inInode, List<Xattr> inBlock) throws IOException {
        if (!volume.superblock.takesFeatures()) {
            throw new VfsException(Fault.NOT_KEPT, "revision 0 of ext2 has no extended attributes");
        }
        List<Xattr> table = tableFor(xattr, inInode, inBlock);
        Xattr stored = xattr;
        if (table == null && volume.has(FeatureFlag.EA_INODE) && xattr.size() > 0) {
            table = tableFor(xattr.movedTo(1, 0), inInode, inBlock);
            stored = table == null ? xattr : XattrValueInode.create(volume, xattr);
        }
        if (table == null) {
            throw new VfsException(
                    Fault.TOO_LARGE, "a file's attributes must fit in a block of " + volume.blockBytes + " bytes");
        }
        table.add(stored);
        volume.superblock.set(FeatureFlag.EXT_ATTR, true);
        return stored;
    }

    private @Nullable List<Xattr> tableFor(Xattr xattr, List<Xattr> inInode, List<Xattr> inBlock) {
        // If a short link has a block count and no attribute block, e2fsck takes its target for block numbers.
        boolean needsBlock = xattr.valueInode() != 0 && inode.is(FileType.SYMLINK);
        if (!needsBlock && Xattr.bytesOf(with(inInode, xattr)) <= roomInInode()) {
            return inInode;
        }
        return block.holds(with(inBlock, xattr)) ? inBlock : null;
    }

    private int roomInInode() {
        return inode.fieldsEnd() == Inode.BASE_BYTES ? 0 : inode.bytes().limit() - inode.fieldsEnd() - 4;
    }

    private List<Xattr> readInInode() throws CorruptException {
        if (roomInInode() <= 0 || inode.bytes().getInt(inode.fieldsEnd()) != XattrBlock.MAGIC) {
            return new ArrayList<>();
        }
        return Xattr.parse(inode, LittleEndian.copy(inode.bytes().slice(inode.fieldsEnd() + 4, roomInInode())), 0);
    }

    private void writeInInode(List<Xattr> table) throws CorruptException {
        if (roomInInode() <= 0) {
            return;
        }
        if (!table.isEmpty() && Xattr.bytesOf(table) > roomInInode()) {
            throw inode.corrupt("its extended attributes overlap");
        }
        ByteBuffer raw = inode.edit();
        LittleEndian.clear(raw, inode.fieldsEnd(), roomInInode() + 4);
        if (!table.isEmpty()) {
            raw.putInt(inode.fieldsEnd(), XattrBlock.MAGIC);
            Xattr.write(
                    table.stream().map(Xattr::forInode).toList(),
                    Fields.slice(raw, inode.fieldsEnd() + 4, roomInInode()),
                    0);
        }
    }

    private void addReferences(@Nullable Xattr xattr, int change) throws IOException {
        if (xattr != null && xattr.valueInode() != 0) {
            XattrValueInode.of(inode, xattr).addReferences(change);
        }
    }

    /** A value in an inode of its own counts towards the block count of each file that has it. */
    private long clustersOf(@Nullable Xattr xattr) {
        return xattr == null || xattr.valueInode() == 0
                ? 0
                : Geometry.divideUp(volume.blocksFor(xattr.size()), volume.geometry.clusterBlocks());
    }

    private static @Nullable Xattr take(List<Xattr> table, String name) {
        for (int i = 0; i < table.size() && !name.isEmpty(); i++) {
            if (table.get(i).name().equals(name)) {
                return table.remove(i);
            }
        }
        return null;
    }

    private static List<Xattr> with(List<Xattr> table, Xattr xattr) {
        return Stream.concat(table.stream(), Stream.of(xattr)).toList();
    }
}
