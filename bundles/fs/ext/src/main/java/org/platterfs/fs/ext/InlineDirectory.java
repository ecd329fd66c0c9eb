package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.api.CorruptException;
import org.platterfs.fs.ext.EntryBlock.Entry;
import org.platterfs.support.unix.Fields;

/** A copy of a directory that lies in its inode: the parent's number, then a chain of entries in each of two parts. */
final class InlineDirectory {
    private static final int PARENT_BYTES = 4;

    private final Inode inode;
    private final ByteBuffer content;

    InlineDirectory(Inode inode) throws CorruptException {
        this.inode = inode;
        content = InlineData.read(inode);
    }

    List<EntryBlock> parts() {
        return List.of(part(0, PARENT_BYTES, Inode.POINTER_BYTES), part(1, Inode.POINTER_BYTES, content.limit()));
    }

    long parent() {
        return u32(content, 0);
    }

    void setParent(long parent) throws IOException {
        content.putInt(0, (int) parent);
        save();
    }

    /** Adds an entry if there is room. */
    boolean tryAdd(Entry entry) throws IOException {
        for (EntryBlock part : parts()) {
            int offset = part.findRoom(entry);
            if (offset >= 0) {
                part.insert(offset, entry);
                save();
                return true;
            }
        }
        return false;
    }

    /** Writes back what was changed in the parts. */
    void save() throws IOException {
        InlineData.write(inode, Fields.bytes(content, 0, content.limit()));
    }

    /** Moves the entries into a block. */
    void moveOut() throws IOException {
        List<Entry> entries = new ArrayList<>(Directory.dots(inode.number, parent()));
        for (EntryBlock part : parts()) {
            entries.addAll(part.entries());
        }
        inode.volume.allocator.require(1);
        InlineData.abandon(inode);
        inode.setSize(0);
        new DirectoryFile(inode).append(entries);
    }

    private EntryBlock part(int number, int from, int to) {
        return new EntryBlock(inode, number, Fields.slice(content, from, to - from), to - from);
    }
}
