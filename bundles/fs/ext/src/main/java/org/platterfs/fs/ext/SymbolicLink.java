package org.platterfs.fs.ext;

import java.io.IOException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.VfsException;
import org.platterfs.support.unix.Fields;

/** A link's target: in {@code i_block} if it is shorter than that, and else inline or in one block. */
final class SymbolicLink {
    private static final int PATH_MAX = 4096;

    private SymbolicLink() {}

    /** Some old tools gave even a short target a block. Only the block count tells, unless attribute values add to it. */
    static boolean isInBlock(Inode inode) {
        Volume volume = inode.volume;
        long forXattrs = inode.xattrBlock() == 0 ? 0 : (long) volume.blockBytes * volume.geometry.clusterBlocks();
        return inode.size() >= Inode.POINTER_BYTES
                || (!volume.has(FeatureFlag.EA_INODE) && inode.allocatedBytes() > forXattrs);
    }

    static String read(Inode inode) throws IOException {
        if (inode.size() == 0 || inode.size() > inode.volume.blockBytes) {
            throw inode.corrupt("the link's target has " + inode.size() + " bytes, should fit in a block");
        }
        byte[] target;
        if (inode.has(Inode.INLINE_DATA)) {
            target = InlineData.readFile(inode);
        } else if (inode.hasBlockTree()) {
            target = new FileBlocks(inode).readAll();
        } else {
            target = Fields.bytes(inode.pointers(), 0, (int) inode.size());
        }
        String text = Names.decode(target);
        if (target.length != inode.size() || text.indexOf(0) >= 0) {
            throw inode.corrupt("the link's target is shorter than its size of " + inode.size() + " bytes");
        }
        return text;
    }

    static void write(Inode inode, String text) throws IOException {
        byte[] target = Names.encode(text);
        int limit = Math.min(PATH_MAX, inode.volume.blockBytes) - 1;
        if (target.length > limit) {
            throw new VfsException(Fault.NAME_TOO_LONG, "a link's target has at most " + limit + " bytes here");
        } else if (target.length == 0 || text.indexOf(0) >= 0) {
            throw new VfsException(Fault.INVALID, "a link's target cannot be empty or have a NUL");
        }
        inode.setSize(target.length);
        if (inode.hasBlockTree()) {
            FileBlocks.initialise(inode).writeAll(target);
        } else {
            inode.pointers().put(0, target);
        }
    }
}
