package org.platterfs.block.vhdx;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.platterfs.spi.Checksum;

/** Headers, region tables and log entries all start with a signature and a CRC-32C of the whole. */
final class Checksums {
    private static final int FIELD = 4;

    private Checksums() {}

    static boolean isValid(ByteBuffer structure, int signature) {
        return structure.getInt(0) == signature && Checksum.matches(structure.getInt(FIELD), of(structure));
    }

    static ByteBuffer start(int bytes, int signature) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(0, signature);
    }

    static ByteBuffer seal(ByteBuffer structure) {
        return structure.putInt(FIELD, of(structure));
    }

    private static int of(ByteBuffer structure) {
        CRC32C crc = new CRC32C();
        crc.update(structure.slice(0, FIELD));
        crc.update(new byte[4]);
        crc.update(structure.slice(FIELD + 4, structure.limit() - FIELD - 4));
        return (int) crc.getValue();
    }
}
