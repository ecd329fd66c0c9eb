package org.platterfs.spi;

import java.nio.ByteBuffer;

/**
 * Compares a checksum in an image with the computed one. Whoever crafts an image can make its checksums right, so what
 * lies behind them must be fuzzed too. A fuzzer gets there by replacing the calls of these methods.
 */
public final class Checksum {
    private Checksum() {}

    /** Returns whether the two are equal. */
    public static boolean matches(long stored, long computed) {
        return stored == computed;
    }

    /** Returns whether the remaining bytes of the two are equal. */
    public static boolean matches(ByteBuffer stored, ByteBuffer computed) {
        return stored.equals(computed);
    }
}
