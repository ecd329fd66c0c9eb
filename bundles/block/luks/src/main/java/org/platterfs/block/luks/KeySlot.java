package org.platterfs.block.luks;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.bouncycastle.crypto.Digest;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/**
 * The volume key, spread over many stripes by the anti-forensic splitter and encrypted under one passphrase.
 *
 * @param slotKeyBytes of the key that the stripes are encrypted with
 */
record KeySlot(Kdf kdf, String cipher, int slotKeyBytes, long offset, int keyBytes, int stripes, String hash) {
    private static final int SECTOR_BYTES = 512;

    double seconds() throws UnsupportedFeatureException {
        SectorCipher.requireKnown(cipher, slotKeyBytes);
        return kdf.seconds(slotKeyBytes);
    }

    /** Returns the offset just past the stripes. */
    long end() {
        return offset + keyBytes * Integer.toUnsignedLong(stripes);
    }

    /** Returns what the slot gives for a passphrase. Only the digest can tell whether that is the key. */
    byte[] open(Device device, byte[] passphrase) throws IOException {
        int bytes = keyBytes * (int) CorruptException.requireRange("LUKS: stripes", stripes, 1, 65_536);
        ByteBuffer material = ByteBuffer.allocate((bytes + SECTOR_BYTES - 1) / SECTOR_BYTES * SECTOR_BYTES);
        device.read(offset, material);
        SectorCipher.of(cipher, kdf.derive(passphrase, slotKeyBytes)).apply(false, 0, SECTOR_BYTES, material.flip());
        byte[] key = new byte[keyBytes];
        Digest digest = Hashes.named(hash);
        for (int stripe = 0; stripe < stripes; stripe++) {
            if (stripe > 0) {
                diffuse(key, digest);
            }
            for (int i = 0; i < keyBytes; i++) {
                key[i] ^= material.get(stripe * keyBytes + i);
            }
        }
        return key;
    }

    /** Replaces each piece of a digest's length by the hash of its number and itself. */
    private static void diffuse(byte[] bytes, Digest digest) {
        byte[] sum = new byte[digest.getDigestSize()];
        for (int at = 0; at < bytes.length; at += sum.length) {
            int length = Math.min(sum.length, bytes.length - at);
            digest.update(ByteBuffer.allocate(4).putInt(at / sum.length).array(), 0, 4);
            digest.update(bytes, at, length);
            digest.doFinal(sum, 0);
            System.arraycopy(sum, 0, bytes, at, length);
        }
    }
}
