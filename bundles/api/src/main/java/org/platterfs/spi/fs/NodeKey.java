package org.platterfs.spi.fs;

import org.jspecify.annotations.Nullable;

/**
 * Identifies a file within its filesystem, across remounts and across versions of the driver: an inode number, say.
 *
 * @param high 0 where one number is enough
 */
public record NodeKey(long high, long low) {
    /** Returns the key that is one number. */
    public static NodeKey of(long number) {
        return new NodeKey(0, number);
    }

    // A record's own two methods are made at run time, which delays every start.

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NodeKey key && key.high == high && key.low == low;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(high) + Long.hashCode(low);
    }
}
