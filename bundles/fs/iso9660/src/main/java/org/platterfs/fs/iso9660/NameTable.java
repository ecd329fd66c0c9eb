package org.platterfs.fs.iso9660;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.NodeKey;

/**
 * From the hash of a name to the places in a directory that may have it, at eight bytes a name. The order on the disc is
 * that of the plain names, so it is no help in finding the others.
 *
 * @param cells sorted, with the hash in the high half and the place in the low one
 * @param damage why some names may be missing, or null
 */
record NameTable(long[] cells, @Nullable String damage) {
    private static final int MAX_FAULTS = 1000;

    static NameTable read(EntryCursor entries) throws IOException {
        LongStream.Builder cells = LongStream.builder();
        String damage = null;
        for (int faults = 0; faults < MAX_FAULTS; ) {
            try {
                DirectoryEntry entry = entries.next();
                if (entry == null) {
                    break;
                }
                cells.add(cell(entry.name(), entries.place()));
            } catch (CorruptException e) {
                damage = damage == null ? e.getReason() : damage;
                faults++;
            }
        }
        return new NameTable(cells.build().sorted().toArray(), damage);
    }

    /** The exact name wins over one in another case. */
    @Nullable
    NodeKey find(String name, boolean ignoreCase, EntryCursor entries) throws IOException {
        long first = cell(name, 0);
        int found = Arrays.binarySearch(cells, first);
        NodeKey similar = null;
        for (int at = found < 0 ? -found - 1 : found; at < cells.length && (cells[at] >> 32) == (first >> 32); at++) {
            DirectoryEntry entry = entries.entryAt((int) cells[at]);
            if (entry != null && entry.name().equals(name)) {
                return entry.key();
            } else if (entry != null
                    && similar == null
                    && ignoreCase
                    && entry.name().equalsIgnoreCase(name)) {
                similar = entry.key();
            }
        }
        if (similar == null && damage != null) {
            throw new CorruptException(null, damage);
        }
        return similar;
    }

    private static long cell(String name, int place) {
        return ((long) name.toUpperCase(Locale.ROOT).hashCode() << 32) | place;
    }
}
