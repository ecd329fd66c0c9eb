package org.platterfs.fs.jffs2;

import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.Flash;

/** The twelve bytes with which every node starts. */
final class NodeHeader {
    static final int BYTES = 12;
    static final int NODETYPE = 2;
    static final int TOTLEN = 4;

    /** In the type. On NOR flash it is cleared in place to make a node obsolete, so the checksum counts it as set. */
    static final int ACCURATE = 0x2000;

    private static final short MAGIC = 0x1985;
    private static final int HDR_CRC = 8;

    private NodeHeader() {}

    /** Returns the byte order in which the magic number is at an offset, or null. */
    static @Nullable ByteOrder orderOfMagic(ByteBuffer bytes, int at) {
        short little = (short) (u8(bytes, at) | u8(bytes, at + 1) << 8);
        if (little == MAGIC) {
            return ByteOrder.LITTLE_ENDIAN;
        }
        return Short.reverseBytes(little) == MAGIC ? ByteOrder.BIG_ENDIAN : null;
    }

    /** Returns the byte order of the header at an offset, or null unless it is sound. */
    static @Nullable ByteOrder byteOrder(ByteBuffer bytes, int at) {
        ByteOrder order = orderOfMagic(bytes, at);
        if (order == null) {
            return null;
        }
        ByteBuffer header = ByteBuffer.wrap(Fields.bytes(bytes, at, BYTES)).order(order);
        header.putShort(NODETYPE, (short) (header.getShort(NODETYPE) | ACCURATE));
        return header.getInt(TOTLEN) >= BYTES
                        && Checksum.matches(header.getInt(HDR_CRC), Flash.crcFromZero(header, 0, HDR_CRC))
                ? order
                : null;
    }
}
