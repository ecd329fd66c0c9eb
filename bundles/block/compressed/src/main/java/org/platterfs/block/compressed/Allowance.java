package org.platterfs.block.compressed;

import java.nio.ByteBuffer;
import java.util.Locale;
import org.platterfs.api.UnsupportedFeatureException;

/** Tells a decompression bomb from an image. Zeros are free: they take no room, and a real disk may be little else. */
final class Allowance {
    /** The option that lifts the limits. */
    static final String UNLIMITED = "unpack-all";

    /** More than gzip can reach. */
    private static final int DATA_RATIO = 1100;
    /** Room for erased flash, which is no zeros. */
    private static final long SPARE_DATA_BYTES = 2L << 30;

    private static final long SPARE_NESTED_BYTES = 256 << 10;

    private final long packedBytes;
    private final boolean unlimited;
    private long dataBytes;
    private boolean nested;

    Allowance(long packedBytes, boolean unlimited) {
        this.packedBytes = packedBytes;
        this.unlimited = unlimited;
    }

    /** Counts a piece of the content that is not all zeros. */
    void admit(long offset, ByteBuffer piece) throws UnsupportedFeatureException {
        nested |= offset == 0 && piece.remaining() >= Long.BYTES && Format.startingWith(piece.getLong(0)) != null;
        dataBytes += piece.remaining();
        // Ratios multiply from layer to layer, but what is compressed already seldom shrinks again.
        double limit = nested
                ? SPARE_NESTED_BYTES + 1.125 * packedBytes
                : SPARE_DATA_BYTES + (double) DATA_RATIO * packedBytes;
        if (dataBytes > limit && !unlimited) {
            throw new UnsupportedFeatureException(String.format(
                    Locale.ROOT,
                    "%,d bytes that unpack to more than %,.0f bytes of %s, as a decompression bomb does; if you trust the image, give the option %s",
                    packedBytes,
                    limit,
                    nested ? "compressed data" : "data",
                    UNLIMITED));
        }
    }
}
