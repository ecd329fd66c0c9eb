package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/**
 * The node at the start of erase block 0.
 *
 * @param pageBytes the least that the flash writes at once
 * @param firstMainBlock where the area with the index and the files starts
 */
record Superblock(boolean testHash, int pageBytes, int blockBytes, long blocks, long logBlocks, long firstMainBlock) {
    static final int BYTES = 4096;
    static final int UUID = 108;
    static final int FIRST_LOG_BLOCK = 3;

    private static final int KEY_HASH = 26;
    private static final int KEY_FMT = 27;
    private static final int FLAGS = 28;
    private static final int MIN_IO_SIZE = 32;
    private static final int LEB_SIZE = 36;
    private static final int LEB_CNT = 40;
    private static final int LOG_LEBS = 56;
    private static final int LPT_LEBS = 60;
    private static final int ORPH_LEBS = 64;
    private static final int FMT_VERSION = 80;
    private static final int RO_COMPAT_VERSION = 124;

    /** Big LPT, space fix-up, double hash, encryption and authentication. */
    private static final int KNOWN_FLAGS = 0x3E;

    /** mkfs.ubifs stops at 2 MiB. */
    private static final int MAX_BLOCK_BYTES = 8 << 20;

    static Superblock read(Device device) throws IOException {
        ByteBuffer node = new Nodes(device, BYTES).read(new Nodes.Place(0, 0, BYTES), Nodes.SUPERBLOCK);
        long version = u32(node, FMT_VERSION);
        if (version < 4 || (version > 5 && node.getInt(RO_COMPAT_VERSION) != 0)) {
            throw new UnsupportedFeatureException("UBIFS: format version " + version);
        } else if ((node.getInt(FLAGS) & ~KNOWN_FLAGS) != 0) {
            throw new UnsupportedFeatureException(
                    "UBIFS: flags 0x" + Integer.toHexString(node.getInt(FLAGS) & ~KNOWN_FLAGS));
        } else if (node.get(KEY_FMT) != 0 || u8(node, KEY_HASH) > 1) {
            throw new UnsupportedFeatureException(
                    "UBIFS: key format " + node.get(KEY_FMT) + " with hash " + node.get(KEY_HASH));
        } else if (u32(node, LEB_SIZE) > MAX_BLOCK_BYTES) {
            throw new UnsupportedFeatureException("UBIFS: erase blocks of more than 8 MiB");
        }
        long blockBytes = CorruptException.requireRange(
                "UBIFS: the size of an erase block", u32(node, LEB_SIZE), BYTES, MAX_BLOCK_BYTES);
        long pageBytes =
                CorruptException.requireRange("UBIFS: the size of a page", u32(node, MIN_IO_SIZE), 1, blockBytes);
        long logBlocks = CorruptException.requireRange("UBIFS: the size of the log", u32(node, LOG_LEBS), 1, 65_536);
        long firstMain = FIRST_LOG_BLOCK + logBlocks + u32(node, LPT_LEBS) + u32(node, ORPH_LEBS);
        long blocks = CorruptException.requireRange(
                "UBIFS: the number of erase blocks", u32(node, LEB_CNT), firstMain, Integer.MAX_VALUE);
        return new Superblock(
                node.get(KEY_HASH) == 1, (int) Math.max(8, pageBytes), (int) blockBytes, blocks, logBlocks, firstMain);
    }
}
