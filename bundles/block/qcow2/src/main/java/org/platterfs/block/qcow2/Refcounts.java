package org.platterfs.block.qcow2;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Growth;

/** The reference counts of the file's clusters, and so its free space. Clusters are given by their byte offsets. */
final class Refcounts {
    /** QEMU's limit. */
    private static final long MAX_TABLE_BYTES = 8 << 20;

    /** A crash can leave clusters counted that the file never grew to hold, but far fewer than this. */
    private static final long MAX_CLUSTERS_PAST_END = 1 << 20;

    private final Device file;
    private final Header header;
    private final ClusterUse use;
    private final int clusterBytes;
    private final int bits;

    /** How much of the file one refcount block covers. */
    private final long bytesPerBlock;

    private long tableOffset;
    private long tableBytes;

    /** No cluster before this one was free when the image was opened. */
    private long cursor;

    record Span(long offset, int clusters) {}

    Refcounts(Device file, Header header) throws IOException {
        this.file = file;
        this.header = header;
        clusterBytes = header.clusterBytes();
        bits = 1 << header.refcountOrder();
        bytesPerBlock = 8L * clusterBytes / bits * clusterBytes;
        tableOffset = header.requireCluster("the refcount table", header.refcountTableOffset());
        tableBytes = CorruptException.requireRange(
                "qcow2: the refcount table's size", header.refcountTableClusters() * clusterBytes, 1, MAX_TABLE_BYTES);
        // Counts that miss these would have them overwritten.
        for (long used : new long[] {0, tableOffset, header.l1Offset(), blockFor(0)}) {
            require(used, 1);
        }
        use = new ClusterUse(file, header);
    }

    private long blockFor(long offset) throws IOException {
        long at = offset / bytesPerBlock * 8;
        long block = at >= tableBytes
                ? 0
                : Header.bigEndian(file, tableOffset + at, 8).getLong();
        return block == 0 ? 0 : header.requireCluster("a refcount block", block);
    }

    private long bitOf(long offset) {
        return offset % bytesPerBlock / clusterBytes * bits;
    }

    private long get(long offset) throws IOException {
        long block = blockFor(offset);
        return block == 0 ? 0 : get(block, offset);
    }

    private long get(long block, long offset) throws IOException {
        long bit = bitOf(offset);
        ByteBuffer bytes = file.read(block + bit / 8, Math.max(1, bits / 8));
        if (bits < 8) {
            return bytes.get() >> (bit % 8) & ((1 << bits) - 1);
        }
        long count = 0;
        while (bytes.hasRemaining()) {
            count = count << 8 | Byte.toUnsignedInt(bytes.get());
        }
        return count;
    }

    /** Gives one count to a span that lies in one block. */
    private void set(long block, Span span, long count) throws IOException {
        long first = bitOf(span.offset());
        long end = first + (long) span.clusters() * bits;
        byte[] bytes = new byte[(int) ((end + 7) / 8 - first / 8)];
        file.read(block + first / 8, bytes.length).get(bytes);
        for (int bit = (int) (first % 8); bit < end - first / 8 * 8; bit += bits) {
            if (bits < 8) {
                bytes[bit / 8] = (byte) ((bytes[bit / 8] & ~(((1 << bits) - 1) << bit % 8)) | count << bit % 8);
            }
            for (int i = 0; i < bits / 8; i++) {
                bytes[bit / 8 + i] = (byte) (count >>> (bits - 8 - 8 * i));
            }
        }
        file.write(block + first / 8, ByteBuffer.wrap(bytes));
    }

    void require(long offset, long expected) throws IOException {
        long count = get(offset);
        if (count != expected) {
            throw new CorruptException("qcow2: the refcount of the cluster at byte " + offset + " is " + count
                    + ", should be " + expected + "; run qemu-img check");
        }
    }

    /** Takes away one reference from each cluster that a range of the file touches. */
    void release(long offset, long length) throws IOException {
        for (long cluster = offset - offset % clusterBytes; cluster < offset + length; cluster += clusterBytes) {
            long count = get(cluster);
            if (count == 0) {
                require(cluster, 1);
            }
            set(blockFor(cluster), new Span(cluster, 1), count - 1);
            if (count == 1) {
                use.release(cluster);
                file.freed(cluster, clusterBytes);
            }
        }
    }

    /** Takes free clusters that follow one another: at least one, and at most as many as are wanted. They may hold anything. */
    Span allocate(int wanted) throws IOException {
        while (true) {
            long block = blockFor(cursor);
            if (block == 0) {
                addBlock();
                continue;
            }
            long limit = (cursor / bytesPerBlock + 1) * bytesPerBlock;
            while (cursor < limit && get(block, cursor) != 0) {
                if (cursor - file.size() > MAX_CLUSTERS_PAST_END * clusterBytes) {
                    throw new CorruptException("qcow2: the cluster at byte " + cursor
                            + " has a refcount, far past the end of the file; run qemu-img check");
                }
                cursor += clusterBytes;
            }
            long start = cursor;
            while (cursor < limit && cursor - start < (long) wanted * clusterBytes && get(block, cursor) == 0) {
                cursor += clusterBytes;
            }
            if (cursor > start) {
                Span span = new Span(start, (int) ((cursor - start) / clusterBytes));
                take(start, cursor - start);
                set(block, span, 1);
                return span;
            }
        }
    }

    private void take(long offset, long bytes) throws IOException {
        use.requireUnused(offset, bytes);
        Growth.claim(file, offset, bytes);
    }

    /** Makes the block for the cursor. All that it covers is free, so it goes in the first of those clusters and counts itself. */
    private void addBlock() throws IOException {
        if (cursor / bytesPerBlock * 8 >= tableBytes) {
            growTable();
            return;
        }
        take(cursor, clusterBytes);
        file.zero(cursor, clusterBytes);
        setBlock(cursor, cursor);
        set(cursor, new Span(cursor, 1), 1);
    }

    private void setBlock(long covered, long block) throws IOException {
        file.write(
                tableOffset + covered / bytesPerBlock * 8,
                ByteBuffer.allocate(8).putLong(0, block));
    }

    /** Puts a table of twice the size just past all that the old one covers, after the blocks that count both. */
    private void growTable() throws IOException {
        long oldOffset = tableOffset;
        long oldBytes = tableBytes;
        if (2 * oldBytes > MAX_TABLE_BYTES) {
            throw new VfsException(Fault.NO_SPACE, "the qcow2 file is as large as its cluster size allows");
        }
        long blocks = (2 * oldBytes + bytesPerBlock - clusterBytes - 1) / (bytesPerBlock - clusterBytes);
        long bytes = blocks * clusterBytes + 2 * oldBytes;
        take(cursor, bytes);
        file.zero(cursor, bytes);
        tableOffset = cursor + blocks * clusterBytes;
        tableBytes = 2 * oldBytes;
        file.write(tableOffset, file.read(oldOffset, (int) oldBytes));
        for (long i = 0; i < blocks; i++) {
            setBlock(cursor + i * bytesPerBlock, cursor + i * clusterBytes);
        }
        for (long used = cursor; used < cursor + bytes; used += clusterBytes) {
            set(blockFor(used), new Span(used, 1), 1);
        }
        file.write(
                Header.REFCOUNT_TABLE_OFFSET,
                ByteBuffer.allocate(12)
                        .putLong(tableOffset)
                        .putInt((int) (tableBytes / clusterBytes))
                        .flip());
        release(oldOffset, oldBytes);
    }
}
