package org.platterfs.itests.fuzz;

import static org.platterfs.itests.fuzz.PatchedFiles.PAGE_BYTES;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.platterfs.itests.fuzz.PatchedFiles.Page;

/**
 * An image, and the places in it that are worth changing. Any {@link #PATCH_BYTES} bytes are one change to such a place:
 * its kind, its width and byte order, a page, a place in the page, and a value.
 */
final class Fixture {
    static final int PATCH_BYTES = 10;
    private static final int CHUNK_BYTES = 16;

    final String name;
    private final List<Spot> spots;

    /** A page, and the numbers of those chunks in it that are not filler or lie beside one that is not. */
    private record Spot(Page page, int[] chunks) {
        int place(int choice) {
            return chunks[choice / CHUNK_BYTES % chunks.length] * CHUNK_BYTES + choice % CHUNK_BYTES;
        }
    }

    /** @param pages those that the driver reads, with the ones that it reads first in front */
    Fixture(String name, List<Page> pages, PatchedFiles files) {
        this.name = name;
        spots = pages.stream()
                .map(page -> new Spot(page, chunksInUse(files.file(page.file()).originalPage(page.number()))))
                .filter(spot -> spot.chunks.length > 0)
                .toList();
    }

    private static int[] chunksInUse(byte[] page) {
        return IntStream.range(0, PAGE_BYTES / CHUNK_BYTES)
                .filter(chunk -> IntStream.range(
                                Math.max(0, (chunk - 1) * CHUNK_BYTES), Math.min(PAGE_BYTES, (chunk + 2) * CHUNK_BYTES))
                        .anyMatch(at -> page[at] != 0 && page[at] != -1))
                .toArray();
    }

    /** Half of all choices go to any page, and the others to ever fewer of the first, which hold the headers. */
    private Spot spot(int choice) {
        int among = (choice & 1) == 0 ? spots.size() : Math.min(spots.size(), 2 << (choice >> 1 & 3) << 1);
        return spots.get((choice >> 3) % among);
    }

    void patch(ByteBuffer patch, PatchedFiles files) {
        int kind = patch.get() & 15;
        int shape = patch.get();
        Spot spot = spot(patch.getChar());
        int place = spot.place(patch.getChar());
        int value = patch.getInt();
        int width = 1 << (shape & 3);
        // Most fields are aligned.
        int at = Math.min(PAGE_BYTES - width, (shape & 24) == 0 ? place : place & -Math.min(width, 4));
        PatchedFiles.File file = files.file(spot.page.file());
        byte[] page = file.page(spot.page.number());
        Field field = new Field(page, at, width, (shape & 4) == 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        switch (kind) {
            case 0, 1, 2 -> field.set(value);
            case 3, 4 -> field.set(value & 31);
            case 5, 6, 7 -> field.set(field.get() + (byte) value / 8);
            case 8, 9 -> field.set(field.get() ^ 1L << (value & (8 * width - 1)));
            case 10 -> field.set((1L << (value & (8 * width - 1))) - (value >> 8 & 1));
            case 11 -> field.set((-1L >>> (64 - 8 * width + (value & 1))) - (value >> 1 & 15));
            case 12 -> field.set(-(value & 1));
            case 13 -> {
                // A neighbour's pointer makes an alias or a cycle.
                int from = Math.min(PAGE_BYTES - width, (spot.place(value & 0xFFFF) & -CHUNK_BYTES) + at % CHUNK_BYTES);
                System.arraycopy(page, from, page, at, width);
            }
            case 14 -> {
                Spot other = spot(value >>> 16);
                int length = 8 << ((shape >> 2 & 15) % 10);
                byte[] source = files.file(other.page.file()).originalPage(other.page.number());
                System.arraycopy(source, other.place(value & 0xFFFF) & -length, page, at & -length, length);
            }
            default -> {
                if ((value & 7) == 0) {
                    file.resize(Math.min(file.size(), spot.page.offset() + at));
                } else {
                    Arrays.fill(page, at, Math.min(PAGE_BYTES, at + (value >> 8 & 63)), (byte) (value >> 16));
                }
            }
        }
    }

    private record Field(byte[] page, int at, int width, ByteOrder order) {
        private int index(int significance) {
            return at + (order == ByteOrder.LITTLE_ENDIAN ? significance : width - 1 - significance);
        }

        long get() {
            long value = 0;
            for (int i = 0; i < width; i++) {
                value |= Byte.toUnsignedLong(page[index(i)]) << (8 * i);
            }
            return value;
        }

        void set(long value) {
            for (int i = 0; i < width; i++) {
                page[index(i)] = (byte) (value >> (8 * i));
            }
        }
    }
}
