package org.platterfs.fs.btrfs;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import net.jpountz.xxhash.XXHashFactory;
import org.bouncycastle.crypto.digests.Blake2bDigest;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;

/** The checksums of data and metadata, in the order of their numbers on disk. */
enum ChecksumType {
    CRC32(4),
    XXHASH(8),
    SHA256(32),
    BLAKE2B(32);

    /** What a block sets aside for its checksum. */
    private static final int FIELD_BYTES = 32;

    final int bytes;

    ChecksumType(int bytes) {
        this.bytes = bytes;
    }

    static ChecksumType of(int number) throws UnsupportedFeatureException {
        if (number >= values().length) {
            throw new UnsupportedFeatureException("Btrfs: checksum type " + number);
        }
        return values()[number];
    }

    /** Verifies a block that starts with the checksum of its rest. */
    void verifyBlock(ByteBuffer block, String what, long address) throws CorruptException {
        verify(block.slice(FIELD_BYTES, block.limit() - FIELD_BYTES), block.slice(0, bytes), what, address);
    }

    void verify(ByteBuffer data, ByteBuffer stored, String what, long address) throws CorruptException {
        byte[] computed = compute(data);
        if (!Checksum.matches(stored, ByteBuffer.wrap(computed))) {
            throw new CorruptException("Btrfs: " + what + " at " + address + ": checksum is "
                    + HexFormat.of().formatHex(computed) + ", should be "
                    + HexFormat.of().formatHex(copy(stored)));
        }
    }

    private byte[] compute(ByteBuffer data) {
        ByteBuffer sum = ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
        switch (this) {
            case CRC32 -> {
                CRC32C crc = new CRC32C();
                crc.update(data);
                sum.putInt((int) crc.getValue());
            }
            case XXHASH -> sum.putLong(XXHashFactory.safeInstance().hash64().hash(data, 0));
            case SHA256 -> sum.put(sha256().digest(copy(data)));
            case BLAKE2B -> {
                Blake2bDigest digest = new Blake2bDigest(8 * bytes);
                digest.update(copy(data), 0, data.remaining());
                digest.doFinal(sum.array(), 0);
            }
        }
        return sum.array();
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    private static byte[] copy(ByteBuffer buffer) {
        byte[] copy = new byte[buffer.remaining()];
        buffer.get(buffer.position(), copy);
        return copy;
    }
}
