package org.platterfs.api;

/** How much a tree holds, in the terms that a driver needs to size a filesystem for it. Immutable. */
public final class ContentSummary {
    /** No content. */
    public static final ContentSummary EMPTY = new Builder().build();

    private static final int MIN_SHIFT = 9;
    private static final int MAX_SHIFT = 25;

    private final long[] blocksByShift;
    private final long entries;
    private final long directories;
    private final long nameBytes;
    private final long rootEntries;

    private ContentSummary(Builder builder) {
        blocksByShift = builder.blocksByShift.clone();
        entries = builder.entries;
        directories = builder.directories;
        nameBytes = builder.nameBytes;
        rootEntries = builder.rootEntries;
    }

    /** Returns the number of entries of every type. */
    public long entries() {
        return entries;
    }

    /** Returns the number of directories, without the root. */
    public long directories() {
        return directories;
    }

    /** Returns the length of all names together, in UTF-8. */
    public long nameBytes() {
        return nameBytes;
    }

    /** Returns the number of entries in the root. */
    public long rootEntries() {
        return rootEntries;
    }

    /**
     * Returns the number of blocks that contents, link targets and extended attributes fill, each rounded up.
     *
     * @param blockBytes a power of two from 512 to 32 MiB
     */
    public long blocks(int blockBytes) {
        return blocksByShift[Integer.numberOfTrailingZeros(blockBytes) - MIN_SHIFT];
    }

    /** Adds up a tree, entry by entry. */
    public static final class Builder {
        private final long[] blocksByShift = new long[MAX_SHIFT - MIN_SHIFT + 1];
        private long entries;
        private long directories;
        private long nameBytes;
        private long rootEntries;

        /** Starts with nothing. */
        public Builder() {}

        /** Counts an entry. */
        public Builder entry(String name, FileType type, boolean inRoot) {
            entries++;
            directories += type == FileType.DIRECTORY ? 1 : 0;
            rootEntries += inRoot ? 1 : 0;
            nameBytes += Names.encode(name).length;
            return this;
        }

        /** Counts one file's content, one link's target or one file's extended attributes. */
        public Builder data(long bytes) {
            for (int shift = MIN_SHIFT; shift <= MAX_SHIFT; shift++) {
                blocksByShift[shift - MIN_SHIFT] += (bytes + (1L << shift) - 1) >>> shift;
            }
            return this;
        }

        /** Returns the sums. */
        public ContentSummary build() {
            return new ContentSummary(this);
        }
    }
}
