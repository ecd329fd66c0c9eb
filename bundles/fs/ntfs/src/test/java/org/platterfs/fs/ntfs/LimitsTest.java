package org.platterfs.fs.ntfs;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

/** Volumes that no tool makes, with a root that has very much of something. A record or an index block is one cluster. */
class LimitsTest {
    private static final int RECORD_BYTES = 65536;
    private static final int FIRST_ATTRIBUTE = 0x138;
    private static final int FIRST_EXTENSION = 16;
    private static final int STRIDES = RECORD_BYTES / 512;
    private static final int FANOUT = 720;

    @ParameterizedTest
    @CsvSource({"600, 1, 0, 32 MiB of MFT records", "500, 32000, 0, runs", "500, 1, 2700, attributes"})
    void refusesAFileThatWouldFillTheHeap(int parts, int runsInEach, int tinyInEach, String limit, @TempDir Path folder)
            throws IOException {
        Path image = volume(folder, FIRST_EXTENSION + parts, 0);
        byte[] holes = new byte[2 * runsInEach];
        Arrays.fill(holes, (byte) 1);
        ByteBuffer tiny = buffer(Attribute.RESIDENT_HEADER_BYTES * tinyInEach);
        while (tiny.hasRemaining()) {
            tiny.put(resident(Attribute.DATA, new byte[0]));
        }
        ByteBuffer list = buffer(32 * (parts + 1)).put(entry(Attribute.STANDARD_INFORMATION, Mft.ROOT));
        for (int part = 0; part < parts; part++) {
            list.put(entry(Attribute.REPARSE_POINT, FIRST_EXTENSION + part));
            write(
                    image,
                    FIRST_EXTENSION + part,
                    Mft.ROOT,
                    nonResident(Attribute.REPARSE_POINT, (long) part * runsInEach, runsInEach, holes),
                    bytes(tiny));
        }
        write(
                image,
                Mft.ROOT,
                0,
                resident(Attribute.STANDARD_INFORMATION, new byte[0x30]),
                resident(Attribute.ATTRIBUTE_LIST, bytes(list)));
        try (Rig rig = Rig.with(new NtfsDriver())) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining(limit);
        }
    }

    @Test
    void refusesToListAnIndexOfMoreThanAMillionBlocks(@TempDir Path folder) throws IOException {
        int blocks = (1 << 20) / FANOUT + 1;
        Path image = volume(folder, FIRST_EXTENSION, blocks);
        ByteBuffer root = buffer(0x40).putInt(0, Attribute.FILE_NAME).putInt(8, RECORD_BYTES);
        byte[] oneRun = {0x12, (byte) blocks, (byte) (blocks >> 8), 1 + FIRST_EXTENSION};
        write(
                image,
                Mft.ROOT,
                0,
                resident(Attribute.STANDARD_INFORMATION, new byte[0x30]),
                named("$I30", resident(Attribute.INDEX_ROOT, bytes(innerNode(root, 0x10, 0x20, 0, 1)))),
                named("$I30", nonResident(Attribute.INDEX_ALLOCATION, 0, blocks, oneRun)));
        // The blocks that these name count before they are read, so they need not be there.
        for (int vcn = 0; vcn < blocks; vcn++) {
            ByteBuffer block = header("INDX").putLong(0x10, vcn);
            seal(image, FIRST_EXTENSION + vcn, innerNode(block, 0x18, FIRST_ATTRIBUTE, 1 + vcn * FANOUT, FANOUT));
        }
        try (Rig rig = Rig.with(new NtfsDriver())) {
            assertThatThrownBy(() -> Trees.names(rig.root(image)))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("1,048,576 index blocks");
        }
    }

    @Test
    void readsEachOfManyStreamsAndJoinsThePartsOfOne(@TempDir Path folder) throws IOException {
        Path image = volume(folder, FIRST_EXTENSION, 1);
        Patches.write(image, (1L + FIRST_EXTENSION) * RECORD_BYTES, "second part".getBytes(US_ASCII));
        List<byte[]> attributes = new ArrayList<>();
        attributes.add(resident(Attribute.STANDARD_INFORMATION, new byte[0x30]));
        byte[] hole = nonResident(Attribute.DATA, 0, 1, new byte[] {1, 1});
        ByteBuffer.wrap(hole)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(0x30, RECORD_BYTES + 6)
                .putLong(0x38, RECORD_BYTES + 6);
        attributes.add(named("split", hole));
        for (int n = 0; n < 1000; n++) {
            attributes.add(named("s" + n, resident(Attribute.DATA, ("value " + n).getBytes(US_ASCII))));
        }
        attributes.add(named("split", nonResident(Attribute.DATA, 1, 1, new byte[] {0x11, 1, 1 + FIRST_EXTENSION})));
        write(image, Mft.ROOT, 0, attributes.toArray(byte[][]::new));
        try (Rig rig = Rig.with(new NtfsDriver())) {
            VfsPath root = rig.root(image);
            assertThat(root.listXattrs()).hasSize(1001);
            for (int n = 0; n < 1000; n++) {
                assertThat(root.getXattr("user.s" + n)).asString().isEqualTo("value " + n);
            }
            assertThat(root.getXattr("user.split")).asString().isEqualTo("\0".repeat(RECORD_BYTES) + "second");
        }
    }

    /** Writes the boot sector and the MFT's own record. Further clusters lie behind the MFT. */
    private static Path volume(Path folder, int records, int furtherClusters) throws IOException {
        ByteBuffer boot = buffer(512)
                .put(3, "NTFS    ".getBytes(US_ASCII))
                .putShort(0x0B, (short) 512)
                .put(0x0D, (byte) 128)
                .putLong(0x28, 128L * (1 + records + furtherClusters))
                .putLong(0x30, 1)
                .put(0x40, (byte) 1);
        Path image = Files.write(folder.resolve("img"), bytes(boot));
        byte[] oneRun = {0x12, (byte) records, (byte) (records >> 8), 1};
        write(image, 0, 0, nonResident(Attribute.DATA, 0, records, oneRun));
        return image;
    }

    /** Fills in a node whose children follow each other. Its entries name record 0, which is not listed. */
    private static ByteBuffer innerNode(ByteBuffer node, int header, int firstEntry, int firstChild, int children) {
        int at = firstEntry;
        for (int child = 0; child < children; child++) {
            boolean last = child == children - 1;
            int length = 24 + (last ? 0 : IndexNode.NAME);
            node.putShort(at + 8, (short) length).put(at + 12, (byte) (last ? 3 : 1));
            at += length;
            node.putLong(at - 8, firstChild + child);
        }
        return node.putInt(header, firstEntry - header)
                .putInt(header + 4, at - header)
                .put(header + 12, (byte) 1);
    }

    private static byte[] named(String name, byte[] attribute) {
        int length = attribute.length + 2 * name.length();
        return buffer(length)
                .put(attribute)
                .put(name.getBytes(UTF_16LE))
                .putInt(4, length)
                .put(9, (byte) name.length())
                .putShort(0x0A, (short) attribute.length)
                .array();
    }

    private static byte[] entry(int type, long record) {
        return buffer(32)
                .putInt(type)
                .putShort((short) 32)
                .putLong(0x10, record)
                .array();
    }

    private static byte[] resident(int type, byte[] value) {
        int length = 0x18 + value.length;
        return buffer(length)
                .putInt(type)
                .putInt(length)
                .putInt(0x10, value.length)
                .putShort(0x14, (short) 0x18)
                .put(0x18, value)
                .array();
    }

    private static byte[] nonResident(int type, long firstVcn, long clusters, byte[] pairs) {
        int length = (0x48 + pairs.length) & -8;
        return buffer(length)
                .putInt(type)
                .putInt(length)
                .put((byte) 1)
                .putLong(0x10, firstVcn)
                .putLong(0x18, firstVcn + clusters - 1)
                .putShort(0x20, (short) 0x40)
                .putLong(0x30, clusters * RECORD_BYTES)
                .putLong(0x38, clusters * RECORD_BYTES)
                .put(0x40, pairs)
                .array();
    }

    private static void write(Path image, long number, long base, byte[]... attributes) throws IOException {
        ByteBuffer record = header("FILE")
                .putShort(0x14, (short) FIRST_ATTRIBUTE)
                .putShort(0x16, (short) 3)
                .putInt(0x18, RECORD_BYTES)
                .putLong(0x20, base)
                .putInt(0x2C, (int) number)
                .position(FIRST_ATTRIBUTE);
        for (byte[] attribute : attributes) {
            record.put(attribute);
        }
        seal(image, number, record.putInt(-1));
    }

    private static ByteBuffer header(String magic) {
        return buffer(RECORD_BYTES)
                .put(magic.getBytes(US_ASCII))
                .putShort((short) 0x30)
                .putShort((short) (STRIDES + 1));
    }

    /** Applies the update sequence, and writes to a cluster that is counted from the MFT's first. */
    private static void seal(Path image, long number, ByteBuffer record) throws IOException {
        for (int stride = 1; stride <= STRIDES; stride++) {
            record.putShort(0x30 + 2 * stride, record.getShort(512 * stride - 2))
                    .putShort(512 * stride - 2, (short) 0);
        }
        Patches.write(image, (1 + number) * RECORD_BYTES, bytes(record));
    }

    private static byte[] bytes(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        return bytes;
    }

    private static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
