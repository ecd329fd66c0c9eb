package org.platterfs.fs.squashfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.UnsupportedFeatureException;

/**
 * The sizes of a file's blocks, which follow its inode. A block's place is the sum of all sizes before it, so the list is
 * read in chunks, and where each chunk starts is remembered.
 */
final class BlockList {
    private static final int CHUNK_BLOCKS = 2048;
    private static final long MAX_BLOCKS = 1L << 26;

    private final SquashFilesystem filesystem;
    private final long count;
    private final List<Mark> marks = new ArrayList<>(1);
    private volatile @Nullable Chunk latest;

    /** A block. If it is a hole, {@code holes} says how many in a row are known to be. */
    record Block(long start, int sizeField, int holes) {}

    private record Mark(MetadataReader.Position sizes, long dataStart) {}

    private record Chunk(int number, ByteBuffer sizes, LongBuffer starts) {}

    BlockList(SquashFilesystem filesystem, MetadataReader.Position sizes, long dataStart, long count) {
        this.filesystem = filesystem;
        this.count = count;
        marks.add(new Mark(sizes, dataStart));
    }

    long count() {
        return count;
    }

    Block get(long index) throws IOException {
        if (count > MAX_BLOCKS) {
            throw new UnsupportedFeatureException("SquashFS: a file of more than 67,108,864 blocks");
        }
        int number = (int) (index / CHUNK_BLOCKS);
        Chunk chunk = latest;
        if (chunk == null || chunk.number() != number) {
            chunk = seek(number);
            latest = chunk;
        }
        int at = (int) (index % CHUNK_BLOCKS);
        int end = at;
        while (end < chunk.starts().limit() && Blocks.storedBytes(chunk.sizes().getInt(end * Integer.BYTES)) == 0) {
            end++;
        }
        return new Block(chunk.starts().get(at), chunk.sizes().getInt(at * Integer.BYTES), end - at);
    }

    private synchronized Chunk seek(int number) throws IOException {
        while (marks.size() <= number) {
            load(marks.size() - 1);
        }
        return load(number);
    }

    private Chunk load(int number) throws IOException {
        MetadataReader reader = filesystem.inodeReader(marks.get(number).sizes());
        long[] starts = new long[(int) Math.min(CHUNK_BLOCKS, count - (long) number * CHUNK_BLOCKS)];
        ByteBuffer sizes = reader.read(starts.length * Integer.BYTES);
        long next = marks.get(number).dataStart();
        for (int i = 0; i < starts.length; i++) {
            starts[i] = next;
            next += Blocks.storedBytes(sizes.getInt(i * Integer.BYTES));
        }
        if (number == marks.size() - 1) {
            marks.add(new Mark(reader.position(), next));
        }
        return new Chunk(number, sizes, LongBuffer.wrap(starts));
    }
}
