package org.platterfs.fs.udf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.unix.Fields;

/** Moves the blocks of an image behind the kinds of partition that no tool on Linux fills. */
final class Relocation {
    private static final int BLOCK = 2048;

    private final Path image;
    private final ByteBuffer partition;
    private final ByteBuffer volume;
    private final int start;
    private final int blocks;
    private final int half;

    Relocation(Path image) throws IOException {
        this.image = image;
        partition = descriptor(Tag.PARTITION);
        volume = descriptor(Tag.LOGICAL_VOLUME);
        start = partition.getInt(188);
        blocks = partition.getInt(192);
        half = blocks / 2;
    }

    void sparePacket(int first) throws IOException {
        int packet = volume.getShort(440 + 40);
        for (int copy = 0; copy < volume.get(440 + 42); copy++) {
            int at = volume.getInt(440 + 48 + 4 * copy);
            ByteBuffer table = read(at, 2).putInt(56, first);
            if (copy == 0) {
                Patches.write(
                        image,
                        (long) table.getInt(60) * BLOCK,
                        read(start + first, packet).array());
                Patches.write(image, (long) (start + first) * BLOCK, new byte[packet * BLOCK]);
            }
            seal(table, at);
        }
    }

    void intoVirtualPartition() throws IOException {
        ByteBuffer table = allocate(152 + 4 * blocks).putShort(0, (short) 152);
        for (int block = 0; block < blocks; block++) {
            table.putInt(152 + 4 * block, block < half ? block + blocks - half : block - half);
        }
        int end = swapHalves(map("*UDF Virtual Partition"));
        Patches.write(image, (long) (start + end) * BLOCK, Fields.bytes(table, 0, table.limit()));
        fileEntry(end + 8, 248, table.limit(), table.limit(), end);
    }

    void appendFileEntries(int count, int type) throws IOException {
        for (int i = 0; i < count; i++) {
            fileEntry(end(), type, BLOCK, BLOCK, 0);
        }
    }

    /** Returns the byte offset of the metadata file's entry. */
    long intoMetadataPartition() throws IOException {
        int end = end();
        swapHalves(map("*UDF Metadata Partition").putInt(40, end).putInt(44, end + 1));
        for (int copy = 0; copy < 2; copy++) {
            fileEntry(end + copy, 250 + copy, blocks * BLOCK, half * BLOCK, blocks - half, (blocks - half) * BLOCK, 0);
        }
        return (long) (start + end) * BLOCK;
    }

    /** Continues the file set sequence with a descriptor whose root is another directory. */
    void appendFileSet(int number, int version, int root) throws IOException {
        int first = volume.getInt(252);
        int next = end();
        growTo(next + 1);
        seal(
                read(start + first, 1)
                        .putInt(12, next)
                        .putInt(40, number)
                        .putInt(44, version)
                        .putInt(404, root),
                start + next);
        seal(read(start + first, 1).putInt(448, BLOCK).putInt(452, next), start + first);
    }

    /** Gives some files one list of so many blocks of extents, each of which is a hole of one block. Returns their size. */
    long shareLongList(int listBlocks, List<Long> entries) throws IOException {
        int first = end();
        int each = (BLOCK - 24) / 8 - 1;
        growTo(first + listBlocks);
        for (int block = first; block < first + listBlocks; block++) {
            ByteBuffer list = allocate(BLOCK)
                    .putShort(0, (short) Tag.ALLOCATION_EXTENT)
                    .putInt(12, block)
                    .putInt(20, BLOCK - 24)
                    .position(24);
            for (int extent = 0; extent < each; extent++) {
                list.putLong(1L << 30 | BLOCK);
            }
            seal(list.putInt(3 << 30 | BLOCK).putInt(block + 1), start + block);
        }
        int size = listBlocks * each * BLOCK;
        for (long entry : entries) {
            fileEntry((int) entry, 5, size, 3 << 30 | BLOCK, first);
        }
        return size;
    }

    void addMetadataMaps(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            volume.put(446 + 64 * i, Fields.bytes(map("*UDF Metadata Partition"), 0, 64));
        }
        seal(volume.putInt(264, 6 + 64 * count).putInt(268, 1 + count), volume.getInt(12));
    }

    private void growTo(int length) throws IOException {
        seal(partition.putInt(192, length), partition.getInt(12));
    }

    private int end() throws IOException {
        return (int) (Files.size(image) / BLOCK) - start;
    }

    /** Puts a map before the plain one, and returns the first of some new blocks at the partition's end. */
    private int swapHalves(ByteBuffer map) throws IOException {
        int end = end();
        byte[] low = Patches.read(image, (long) start * BLOCK, half * BLOCK);
        Patches.write(
                image, (long) start * BLOCK, read(start + half, blocks - half).array());
        Patches.write(image, (long) (start + blocks - half) * BLOCK, low);
        seal(partition.putInt(192, end + 64), partition.getInt(12));
        volume.put(504, Fields.bytes(volume, 440, 6))
                .put(440, Fields.bytes(map, 0, 64))
                .putInt(264, 70)
                .putInt(268, 2)
                .putShort(10, (short) 494);
        seal(volume, volume.getInt(12));
        return end;
    }

    private static ByteBuffer map(String kind) {
        return allocate(64)
                .put(0, new byte[] {2, 64})
                .put(5, kind.getBytes(US_ASCII))
                .putShort(36, (short) 1);
    }

    private void fileEntry(int block, int type, int size, int... descriptors) throws IOException {
        ByteBuffer entry = allocate(BLOCK)
                .putShort(0, (short) Tag.FILE_ENTRY)
                .putShort(2, (short) 2)
                .putShort(10, (short) (160 + 4 * descriptors.length))
                .putInt(12, block);
        entry.putShort(20, (short) 4).put(27, (byte) type).putLong(56, size).putInt(172, 4 * descriptors.length);
        entry.position(176).asIntBuffer().put(descriptors);
        seal(entry, start + block);
    }

    private ByteBuffer descriptor(int tag) throws IOException {
        for (int block = read(256, 1).getInt(20); ; block++) {
            if (Tag.identifier(read(block, 1)) == tag) {
                return read(block, 1);
            }
        }
    }

    private void seal(ByteBuffer descriptor, int block) throws IOException {
        descriptor
                .putShort(8, (short) Tag.crc(descriptor, Tag.coveredBytes(descriptor)))
                .put(4, (byte) 0);
        descriptor.put(
                4, (byte) IntStream.range(0, Tag.BYTES).map(descriptor::get).sum());
        Patches.write(image, (long) block * BLOCK, Fields.bytes(descriptor, 0, descriptor.limit()));
    }

    private ByteBuffer read(int block, int count) throws IOException {
        return ByteBuffer.wrap(Patches.read(image, (long) block * BLOCK, count * BLOCK))
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    private static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
