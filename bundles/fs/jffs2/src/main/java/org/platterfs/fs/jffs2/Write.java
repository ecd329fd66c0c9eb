package org.platterfs.fs.jffs2;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Flash;

/**
 * An inode node: the file's attributes at one time, and perhaps a range of its content.
 *
 * @param at the node's byte offset on the device
 * @param fileSize the size of the whole file at that time
 * @param offset where the range starts in the file
 * @param sound whether the data matches its checksum
 */
record Write(
        long at,
        int inode,
        long version,
        long fileSize,
        long offset,
        int storedBytes,
        long plainBytes,
        int compressor,
        boolean sound) {
    static final int MODE = 20;
    static final int UID = 24;
    static final int GID = 26;
    static final int ISIZE = 28;
    static final int ATIME = 32;
    static final int MTIME = 36;
    static final int CTIME = 40;
    static final int DATA = 68;

    private static final int INO = 12;
    private static final int VERSION = 16;
    private static final int OFFSET = 44;
    private static final int CSIZE = 48;
    private static final int DSIZE = 52;
    private static final int COMPR = 56;
    private static final int DATA_CRC = 60;
    private static final int NODE_CRC = 64;

    /**
     * Returns null if the fields are damaged, or if a power cut ended the write early, so that it never happened. Other bad
     * data is kept: reading it then fails, and does not give what it replaced.
     */
    static @Nullable Write parse(ByteBuffer node, long at) {
        if (node.limit() < DATA
                || !Checksum.matches(node.getInt(NODE_CRC), Flash.crcFromZero(node, 0, DATA_CRC))
                || u32(node, CSIZE) > node.limit() - DATA) {
            return null;
        }
        int stored = node.getInt(CSIZE);
        boolean sound = stored == 0 || Checksum.matches(node.getInt(DATA_CRC), Flash.crcFromZero(node, DATA, stored));
        if (!sound && Flash.isErased(node, DATA + Math.max(0, stored - 4), DATA + stored)) {
            return null;
        }
        return new Write(
                at,
                node.getInt(INO),
                u32(node, VERSION),
                u32(node, ISIZE),
                u32(node, OFFSET),
                stored,
                u32(node, DSIZE),
                u8(node, COMPR),
                sound);
    }

    long end() {
        return offset + plainBytes;
    }

    CorruptException damaged(String why) {
        return new CorruptException(
                String.format(Locale.ROOT, "JFFS2: inode %d, the node at byte %,d: %s", inode, at, why));
    }

    /** Returns the byte offset of the data on the device. */
    long soundData() throws CorruptException {
        if (!sound) {
            throw damaged("its data does not match its checksum");
        }
        return at + DATA;
    }
}
