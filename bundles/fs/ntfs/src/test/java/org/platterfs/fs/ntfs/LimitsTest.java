package org.platterfs.fs.ntfs;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;

/** A volume that no tool makes: its root has an attribute in very many large records. A record is one cluster. */
class LimitsTest {
    private static final int RECORD_BYTES = 65536;
    private static final int FIRST_ATTRIBUTE = 0x138;
    private static final int FIRST_EXTENSION = 16;

    @ParameterizedTest
    @CsvSource({"600, 1, 0, 32 MiB of MFT records", "500, 32000, 0, runs", "500, 1, 2700, attributes"})
    void refusesAFileThatWouldFillTheHeap(int parts, int runsInEach, int tinyInEach, String limit, @TempDir Path folder)
            throws IOException {
        int records = FIRST_EXTENSION + parts;
        ByteBuffer boot = buffer(512)
                .put(3, "NTFS    ".getBytes(US_ASCII))
                .putShort(0x0B, (short) 512)
                .put(0x0D, (byte) 128)
                .putLong(0x28, 128L * (records + 1))
                .putLong(0x30, 1)
                .put(0x40, (byte) 1);
        Path image = Files.write(folder.resolve("img"), bytes(boot));
        byte[] oneRun = {0x12, (byte) records, (byte) (records >> 8), 1};
        write(image, 0, 0, nonResident(Attribute.DATA, 0, records, oneRun));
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
        int strides = RECORD_BYTES / 512;
        ByteBuffer record = buffer(RECORD_BYTES)
                .put("FILE".getBytes(US_ASCII))
                .putShort((short) 0x30)
                .putShort((short) (strides + 1))
                .putShort(0x14, (short) FIRST_ATTRIBUTE)
                .putShort(0x16, (short) 3)
                .putInt(0x18, RECORD_BYTES)
                .putLong(0x20, base)
                .putInt(0x2C, (int) number)
                .position(FIRST_ATTRIBUTE);
        for (byte[] attribute : attributes) {
            record.put(attribute);
        }
        record.putInt(-1);
        for (int stride = 1; stride <= strides; stride++) {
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
