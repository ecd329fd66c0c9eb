package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Flash;

/** Reads nodes, of which everything is made. Each has a common header with its length and checksum. */
record Nodes(Device device, int blockBytes) {
    static final int MAGIC = 0x06101831;
    static final int HEADER_BYTES = 24;

    static final int CRC = 4;
    static final int SQNUM = 8;
    static final int LEN = 16;
    static final int NODE_TYPE = 20;
    static final int GROUP_TYPE = 21;
    static final int KEY = 24;

    // The first four are also the types of their keys.
    static final int INODE = 0;
    static final int DATA = 1;
    static final int ENTRY = 2;
    static final int XATTR_ENTRY = 3;
    static final int TRUNCATION = 4;
    static final int PADDING = 5;
    static final int SUPERBLOCK = 6;
    static final int MASTER = 7;
    static final int REFERENCE = 8;
    static final int INDEX = 9;
    static final int COMMIT_START = 10;
    static final int AUTHENTICATION = 12;

    /** The least length of a node, by type. */
    private static final int[] MIN_BYTES = {160, 48, 56, 56, 56, 28, 4096, 512, 64, 28, 32, 32, 24, 24};

    /** The greatest length of the first types: an inode with its data, a block, and names of 255 bytes. */
    private static final int[] MAX_BYTES = {160 + 4096, 48 + 4096, 56 + 256, 56 + 256};

    /** Room for 3,000 branches, where mkfs.ubifs makes 8. */
    private static final int MAX_INDEX_BYTES = 64 << 10;

    /** Where a node is: in which logical erase block, and at what offset in it. */
    record Place(long block, long offset, long length) {
        static Place at(ByteBuffer bytes, int at) {
            return new Place(u32(bytes, at), u32(bytes, at + 4), u32(bytes, at + 8));
        }

        CorruptException damaged(String why) {
            return new CorruptException(String.format(
                    Locale.ROOT, "UBIFS: the node at byte %,d of erase block %,d: %s", offset, block, why));
        }
    }

    long deviceOffset(Place place) throws CorruptException {
        if (place.length() < HEADER_BYTES || place.offset() + place.length() > blockBytes) {
            throw place.damaged("its length of " + place.length() + " does not fit there");
        }
        return place.block() * blockBytes + place.offset();
    }

    ByteBuffer read(Place place, int type) throws IOException {
        long start = deviceOffset(place);
        if (place.length() > (type < MAX_BYTES.length ? MAX_BYTES[type] : MAX_INDEX_BYTES)) {
            throw place.damaged("its length of " + place.length() + " is too great for type " + type);
        }
        ByteBuffer node =
                type == DATA ? readUncached(start, (int) place.length()) : device.read(start, (int) place.length());
        String fault = fault(node, 0);
        if (fault != null) {
            throw place.damaged(fault);
        } else if (node.getInt(LEN) != place.length() || node.get(NODE_TYPE) != type) {
            throw place.damaged("it has type " + node.get(NODE_TYPE) + " and length " + node.getInt(LEN)
                    + ", should have " + type + " and " + place.length());
        }
        return node;
    }

    /** Reads the node that the index or the journal has for a key. */
    ByteBuffer readLeaf(Place place, long key) throws IOException {
        ByteBuffer node = read(place, Keys.type(key));
        if (Keys.read(node, KEY) != key) {
            throw place.damaged(
                    String.format(Locale.ROOT, "its key is 0x%X, should be 0x%X", Keys.read(node, KEY), key));
        }
        return node;
    }

    ByteBuffer readBlock(long block) throws IOException {
        return readUncached(block * blockBytes, blockBytes);
    }

    private ByteBuffer readUncached(long start, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        device.read(start, bytes);
        return bytes.rewind().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Returns what is wrong with the node at an offset, or null if it is sound. */
    static @Nullable String fault(ByteBuffer bytes, int at) {
        if (bytes.limit() - at < HEADER_BYTES || bytes.getInt(at) != MAGIC) {
            return "it has no magic number";
        }
        int type = u8(bytes, at + NODE_TYPE);
        int length = bytes.getInt(at + LEN);
        if (type >= MIN_BYTES.length
                || length < MIN_BYTES[type]
                || length > bytes.limit() - at
                || (type < MAX_BYTES.length && length > MAX_BYTES[type])) {
            return "its type " + type + " and length " + length + " do not fit";
        }
        int crc = Flash.crcFromOnes(bytes, at + SQNUM, length - SQNUM);
        return Checksum.matches(bytes.getInt(at + CRC), crc)
                ? null
                : String.format(Locale.ROOT, "its checksum is 0x%X, should be 0x%X", bytes.getInt(at + CRC), crc);
    }
}
