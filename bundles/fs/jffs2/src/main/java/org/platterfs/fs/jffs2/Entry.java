package org.platterfs.fs.jffs2;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.FileType;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.Flash;

/** A directory entry node. With inode 0 it deletes the name. */
record Entry(
        int parent,
        long version,
        int inode,
        int time,
        @Nullable FileType type,
        String name) {
    private static final int PINO = 12;
    private static final int VERSION = 16;
    private static final int INO = 20;
    private static final int MCTIME = 24;
    private static final int NSIZE = 28;
    private static final int TYPE = 29;
    private static final int NODE_CRC = 32;
    private static final int NAME_CRC = 36;
    private static final int NAME = 40;

    static int nameBytes(ByteBuffer node) {
        return node.limit() < NAME ? 0 : u8(node, NSIZE);
    }

    /** Returns null if the node is damaged. */
    static @Nullable Entry parse(ByteBuffer node) {
        if (node.limit() < NAME || !Checksum.matches(node.getInt(NODE_CRC), Flash.crcFromZero(node, 0, NODE_CRC))) {
            return null;
        }
        int length = u8(node, NSIZE);
        if (NAME + length > node.limit()
                || !Checksum.matches(node.getInt(NAME_CRC), Flash.crcFromZero(node, NAME, length))) {
            return null;
        }
        return new Entry(
                node.getInt(PINO),
                u32(node, VERSION),
                node.getInt(INO),
                node.getInt(MCTIME),
                FileType.ofMode(u8(node, TYPE) << 12),
                Fields.text(node, NAME, length));
    }

    Entry newer(Entry other) {
        return other.version > version ? other : this;
    }
}
