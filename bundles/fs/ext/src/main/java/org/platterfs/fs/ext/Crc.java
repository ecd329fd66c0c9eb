package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** The cyclic redundancy checks as ext uses them: continued from a seed, with no inversion before or after. */
final class Crc {
    private static final int CASTAGNOLI = 0x82F63B78;
    private static final int[] BIG_ENDIAN_TABLE = bigEndianTable();

    private Crc() {}

    static int crc32c(int seed, ByteBuffer data, int offset, int length) {
        CRC32C crc = startAt(seed);
        crc.update(data.slice(offset, length));
        return ~(int) crc.getValue();
    }

    /** Continues over a little-endian 32-bit word. */
    static int crc32c(int seed, int word) {
        int state = seed ^ word;
        for (int bit = 0; bit < 32; bit++) {
            state = state >>> 1 ^ (-(state & 1) & CASTAGNOLI);
        }
        return state;
    }

    /** Continues over a little-endian 64-bit block number. */
    static int crc32cOfBlockNumber(int seed, long block) {
        return crc32c(crc32c(seed, (int) block), (int) (block >>> 32));
    }

    /** Covers a whole buffer, taking the checksum field inside it to be zero. */
    static int crc32cAround(int seed, ByteBuffer data, int fieldOffset, int fieldBytes) {
        CRC32C crc = startAt(seed);
        crc.update(data.slice(0, fieldOffset));
        crc.update(new byte[fieldBytes]);
        crc.update(data.slice(fieldOffset + fieldBytes, data.limit() - fieldOffset - fieldBytes));
        return ~(int) crc.getValue();
    }

    /** The check of group descriptors under {@code uninit_bg}. */
    static int crc16(int seed, ByteBuffer data, int offset, int length) {
        int state = seed;
        for (int i = offset; i < offset + length; i++) {
            state ^= u8(data, i);
            for (int bit = 0; bit < 8; bit++) {
                state = state >>> 1 ^ (-(state & 1) & 0xA001);
            }
        }
        return state;
    }

    /** The check of version 1 journal commits. */
    static int crc32BigEndian(int seed, ByteBuffer data) {
        int state = seed;
        for (int i = 0; i < data.limit(); i++) {
            state = state << 8 ^ BIG_ENDIAN_TABLE[state >>> 24 ^ u8(data, i)];
        }
        return state;
    }

    /** The JDK's fast CRC takes no seed. Running it backwards gives the four bytes that lead from its start to ours. */
    private static CRC32C startAt(int seed) {
        int state = seed;
        for (int bit = 0; bit < 32; bit++) {
            state = state < 0 ? (state ^ CASTAGNOLI) << 1 | 1 : state << 1;
        }
        CRC32C crc = new CRC32C();
        for (int shift = 0; shift < 32; shift += 8) {
            crc.update(~state >>> shift);
        }
        return crc;
    }

    private static int[] bigEndianTable() {
        int[] table = new int[256];
        for (int i = 0; i < table.length; i++) {
            int state = i << 24;
            for (int bit = 0; bit < 8; bit++) {
                state = state << 1 ^ (state >> 31 & 0x04C11DB7);
            }
            table[i] = state;
        }
        return table;
    }
}
