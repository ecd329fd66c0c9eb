package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;

/** The 16 bytes with which every descriptor starts (ECMA-167 3/7.2). */
final class Tag {
    static final int BYTES = 16;

    static final int SPARING_TABLE = 0;
    static final int PRIMARY_VOLUME = 1;
    static final int ANCHOR = 2;
    static final int VOLUME_POINTER = 3;
    static final int PARTITION = 5;
    static final int LOGICAL_VOLUME = 6;
    static final int TERMINATOR = 8;
    static final int INTEGRITY = 9;
    static final int FILE_SET = 256;
    static final int FILE_IDENTIFIER = 257;
    static final int ALLOCATION_EXTENT = 258;
    static final int INDIRECT_ENTRY = 259;
    static final int FILE_ENTRY = 261;
    static final int EXTENDED_FILE_ENTRY = 266;

    /** For a descriptor whose recorded location is not compared. */
    static final long ANYWHERE = -1;

    private static final int CHECKSUM = 4;
    private static final int CRC = 8;
    private static final int CRC_LENGTH = 10;
    private static final int LOCATION = 12;
    private static final char[] CRC_TABLE = crcTable();

    private Tag() {}

    static int identifier(ByteBuffer descriptor) {
        return u16(descriptor, 0);
    }

    /** Returns how many bytes the descriptor's CRC reaches over, with the tag. */
    static int coveredBytes(ByteBuffer descriptor) {
        return BYTES + u16(descriptor, CRC_LENGTH);
    }

    static boolean is(ByteBuffer descriptor, int identifier, long block) {
        return fault(descriptor, identifier, block) == null;
    }

    static ByteBuffer require(ByteBuffer descriptor, int identifier, long block, String what) throws CorruptException {
        String fault = fault(descriptor, identifier, block);
        if (fault != null) {
            throw new CorruptException("UDF: " + what + (block == ANYWHERE ? "" : " in block " + block) + ": " + fault);
        }
        return descriptor;
    }

    private static @Nullable String fault(ByteBuffer descriptor, int identifier, long block) {
        if (identifier(descriptor) != identifier) {
            return "its tag is " + identifier(descriptor) + ", should be " + identifier;
        }
        int sum = 0;
        for (int at = 0; at < BYTES; at++) {
            sum += at == CHECKSUM ? 0 : descriptor.get(at);
        }
        if (!Checksum.matches(descriptor.get(CHECKSUM), (byte) sum)) {
            return "its tag does not match its checksum";
        } else if (block != ANYWHERE && u32(descriptor, LOCATION) != block) {
            return "its tag belongs in block " + u32(descriptor, LOCATION);
        } else if (coveredBytes(descriptor) > descriptor.limit()
                || !Checksum.matches(u16(descriptor, CRC), crc(descriptor, coveredBytes(descriptor)))) {
            return "it does not match its CRC";
        }
        return null;
    }

    /** CRC-ITU-T, of what follows the tag. */
    static int crc(ByteBuffer descriptor, int end) {
        int crc = 0;
        for (int at = BYTES; at < end; at++) {
            crc = (crc << 8 & 0xFFFF) ^ CRC_TABLE[crc >> 8 ^ u8(descriptor, at)];
        }
        return crc;
    }

    private static char[] crcTable() {
        char[] table = new char[256];
        for (int value = 0; value < table.length; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = crc << 1 ^ ((crc & 0x8000) == 0 ? 0 : 0x1021);
            }
            table[value] = (char) crc;
        }
        return table;
    }
}
