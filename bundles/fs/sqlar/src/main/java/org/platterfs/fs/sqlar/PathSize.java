package org.platterfs.fs.sqlar;

import org.platterfs.api.Names;

/** How long and how deep a path, or a part of one, is. */
record PathSize(long bytes, long levels) {
    static final PathSize NONE = new PathSize(0, 0);

    /** Each level repeats the path above it, so one row of thousands of levels would cost a walk gigabytes. */
    static final int MAX_LEVELS = 512;

    /** A stored name may also have {@code ./} before it, and a slash after it. */
    private static final int MAX_BYTES = Row.MAX_NAME_BYTES - 3;

    static PathSize of(String path) {
        return new PathSize(
                Names.encode(path).length,
                1 + path.chars().filter(c -> c == '/').count());
    }

    PathSize plus(PathSize other) {
        return new PathSize(bytes + other.bytes, levels + other.levels);
    }

    boolean fits() {
        return bytes <= MAX_BYTES && levels <= MAX_LEVELS;
    }
}
