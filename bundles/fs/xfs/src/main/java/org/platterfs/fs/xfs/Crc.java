package org.platterfs.fs.xfs;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;

/** The CRC-32C of version 5. It alone is little-endian, and is taken with its own field as zeros. */
final class Crc {
    private Crc() {}

    static void verify(ByteBuffer bytes, int field, Supplier<String> where) throws CorruptException {
        CRC32C crc = new CRC32C();
        crc.update(bytes.slice(0, field));
        crc.update(new byte[4]);
        crc.update(bytes.slice(field + 4, bytes.limit() - field - 4));
        long stored = Integer.toUnsignedLong(
                bytes.slice(field, 4).order(ByteOrder.LITTLE_ENDIAN).getInt());
        if (!Checksum.matches(stored, crc.getValue())) {
            throw CorruptException.mismatch(where.get() + ": checksum", stored, crc.getValue());
        }
    }
}
