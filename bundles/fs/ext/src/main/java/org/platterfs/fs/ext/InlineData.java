package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.platterfs.api.CorruptException;
import org.platterfs.support.unix.Fields;

/** Content that lies in the inode: 60 bytes in {@code i_block}, and any more in the attribute {@code system.data}. */
final class InlineData {
    private InlineData() {}

    /** Returns a copy of all the room there is, whatever the file's size. */
    static ByteBuffer read(Inode inode) throws CorruptException {
        ByteBuffer rest = new ExtendedAttributes(inode).inlineData();
        return LittleEndian.allocate(Inode.POINTER_BYTES + rest.limit())
                .put(0, inode.pointers(), 0, Inode.POINTER_BYTES)
                .put(Inode.POINTER_BYTES, rest, 0, rest.limit());
    }

    /** Returns the content up to the file's size. If that is more than there is room for, the rest is a hole. */
    static byte[] readFile(Inode inode) throws CorruptException {
        ByteBuffer room = read(inode);
        return Fields.bytes(room, 0, (int) Math.min(room.limit(), inode.size()));
    }

    /** Replaces the content with some that is no longer. */
    static void write(Inode inode, byte[] content) throws IOException {
        byte[] padded = Arrays.copyOf(content, Math.max(content.length, Inode.POINTER_BYTES));
        new ExtendedAttributes(inode)
                .set(Xattr.INLINE_DATA, Arrays.copyOfRange(padded, Inode.POINTER_BYTES, padded.length));
        inode.edit();
        inode.pointers().put(0, padded, 0, Inode.POINTER_BYTES);
    }

    /** Drops the content, and gives the inode an empty block tree. */
    static FileBlocks abandon(Inode inode) throws IOException {
        new ExtendedAttributes(inode).set(Xattr.INLINE_DATA, null);
        return FileBlocks.initialise(inode);
    }

    /** Moves a file's content into a block. */
    static void moveOut(Inode inode) throws IOException {
        byte[] content = readFile(inode);
        inode.volume.allocator.require(content.length == 0 ? 0 : 1);
        abandon(inode).writeAll(content);
    }
}
