package org.platterfs.fs.udf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.unix.Fields;

/** Moves the blocks of an image behind the kinds of partition that no tool on Linux fills. */
final class Relocation {
    private final Path image;
    private final int blockBytes;
    private final ByteBuffer partition;
    private final ByteBuffer volume;
    private final int start;
    private final int blocks;
    private final int half;

    Relocation(Path image) throws IOException {
        this(image, 2048);
    }

    Relocation(Path image, int blockBytes) throws IOException {
        this.image = image;
        this.blockBytes = blockBytes;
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
                        (long) table.getInt(60) * blockBytes,
                        read(start + first, packet).array());
                Patches.write(image, (long) (start + first) * blockBytes, new byte[packet * blockBytes]);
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
        Patches.write(image, (long) (start + end) * blockBytes, Fields.bytes(table, 0, table.limit()));
        fileEntry(end + 8, 248, table.limit(), table.limit(), end);
    }

    void appendFileEntries(int count, int type) throws IOException {
        for (int i = 0; i < count; i++) {
            fileEntry(end(), type, blockBytes, blockBytes, 0);
        }
    }

    /** Returns the byte offset of the metadata file's entry. */
    long intoMetadataPartition() throws IOException {
        int end = end();
        swapHalves(map("*UDF Metadata Partition").putInt(40, end).putInt(44, end + 1));
        for (int copy = 0; copy < 2; copy++) {
            fileEntry(
                    end + copy,
                    250 + copy,
                    blocks * blockBytes,
                    half * blockBytes,
                    blocks - half,
                    (blocks - half) * blockBytes,
                    0);
        }
        return (long) (start + end) * blockBytes;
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
        seal(read(start + first, 1).putInt(448, blockBytes).putInt(452, next), start + first);
    }

    /** Gives some files one list of so many blocks of extents, each of which is a hole of one block. Returns their size. */
    long shareLongList(int listBlocks, List<Long> entries) throws IOException {
        int first = end();
        int each = (blockBytes - 24) / 8 - 1;
        growTo(first + listBlocks);
        for (int block = first; block < first + listBlocks; block++) {
            ByteBuffer list = allocate(blockBytes)
                    .putShort(0, (short) Tag.ALLOCATION_EXTENT)
                    .putInt(12, block)
                    .putInt(20, blockBytes - 24)
                    .position(24);
            for (int extent = 0; extent < each; extent++) {
                list.putLong(1L << 30 | blockBytes);
            }
            seal(list.putInt(3 << 30 | blockBytes).putInt(block + 1), start + block);
        }
        int size = listBlocks * each * blockBytes;
        for (long entry : entries) {
            fileEntry((int) entry, 5, size, 3 << 30 | blockBytes, first);
        }
        return size;
    }

    /** Makes a file a hole of one block, whose descriptor is in the last of a chain of so many blocks. */
    void chainLists(int listBlocks, long entry) throws IOException {
        int first = end();
        int last = first + listBlocks - 1;
        growTo(last + 1);
        ByteBuffer list =
                allocate(blockBytes).putShort(0, (short) Tag.ALLOCATION_EXTENT).putInt(20, 8);
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(image, StandardOpenOption.APPEND))) {
            for (int block = first; block <= last; block++) {
                list.putInt(12, block)
                        .putInt(24, (block == last ? 1 : 3) << 30 | blockBytes)
                        .putInt(28, block + 1);
                out.write(sealed(list));
            }
        }
        fileEntry((int) entry, 5, blockBytes, 3 << 30 | blockBytes, first);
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
        return (int) (Files.size(image) / blockBytes) - start;
    }

    /** Puts a map before the plain one, and returns the first of some new blocks at the partition's end. */
    private int swapHalves(ByteBuffer map) throws IOException {
        int end = end();
        byte[] low = Patches.read(image, (long) start * blockBytes, half * blockBytes);
        Patches.write(
                image,
                (long) start * blockBytes,
                read(start + half, blocks - half).array());
        Patches.write(image, (long) (start + blocks - half) * blockBytes, low);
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
        ByteBuffer entry = allocate(blockBytes)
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
        Patches.write(image, (long) block * blockBytes, sealed(descriptor));
    }

    private static byte[] sealed(ByteBuffer descriptor) {
        descriptor
                .putShort(8, (short) Tag.crc(descriptor, Tag.coveredBytes(descriptor)))
                .put(4, (byte) 0);
        descriptor.put(
                4, (byte) IntStream.range(0, Tag.BYTES).map(descriptor::get).sum());
        return Fields.bytes(descriptor, 0, descriptor.limit());
    }

    private ByteBuffer read(int block, int count) throws IOException {
        return ByteBuffer.wrap(Patches.read(image, (long) block * blockBytes, count * blockBytes))
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    private static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
