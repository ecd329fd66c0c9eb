package org.platterfs.block.luks;

import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/**
 * What either version's header says.
 *
 * @param cipher as dm-crypt names it, such as {@code aes-xts-plain64}
 * @param size in bytes, or -1 for the rest of the device
 * @param firstIv the number of the first sector, in units of 512 bytes
 */
record Layout(
        String cipher, long offset, long size, int sectorBytes, long firstIv, List<KeySlot> slots, KeyDigest digest) {
    /** Writing to the data would otherwise destroy the only copies of its key. */
    static void requireDataAfter(long dataOffset, String what, long end) throws CorruptException {
        if (dataOffset < end) {
            throw new CorruptException(
                    "LUKS: the data at byte " + dataOffset + " overlaps " + what + ", which ends at byte " + end);
        }
    }

    /** What tells the right volume key. */
    record KeyDigest(Kdf kdf, byte[] expected) {
        double seconds() throws UnsupportedFeatureException {
            return kdf.seconds(expected.length);
        }

        boolean matches(byte[] key) throws IOException {
            return MessageDigest.isEqual(kdf.derive(key, expected.length), expected);
        }
    }

    /**
     * What came of one passphrase.
     *
     * @param key the volume key, or null if no slot opened
     * @param skipped why a slot could not be tried, if one could not
     */
    record Attempt(byte @Nullable [] key, @Nullable UnsupportedFeatureException skipped) {}

    /** Tries the slots that fit in a time. One that cannot be tried hides no other. */
    Attempt unlock(Device device, byte[] passphrase, Duration allowed) throws IOException {
        UnsupportedFeatureException skipped = null;
        double spent = 0;
        double refused = 0;
        boolean tried = false;
        for (KeySlot slot : slots) {
            try {
                double seconds = slot.seconds() + digest.seconds();
                if (spent + seconds > allowed.toMillis() / 1000.0) {
                    refused += seconds;
                    continue;
                }
                spent += seconds;
                byte[] key = slot.open(device, passphrase);
                if (digest.matches(key)) {
                    return new Attempt(key, null);
                }
                tried = true;
            } catch (UnsupportedFeatureException e) {
                skipped = e;
            }
        }
        if (refused > 0) {
            skipped = new UnsupportedFeatureException("LUKS key slots whose iterations may take "
                    + (long) Math.ceil(spent + refused) + " s; if you trust the image, give the option "
                    + LuksDriver.UNLOCK_TIME + "=" + (long) Math.ceil(spent + refused));
        }
        if (skipped != null && !tried) {
            throw skipped;
        }
        return new Attempt(null, skipped);
    }
}
