package org.platterfs.block.vhd;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Growth;

/**
 * The header of a dynamic or differencing disk.
 *
 * @param parentNames relative names first
 */
record DynamicHeader(long tableOffset, int blockBytes, UUID parentId, List<String> parentNames) {
    static final int BYTES = 1024;
    private static final long COOKIE = 0x6378_7370_6172_7365L; // cxsparse
    private static final int DATA_OFFSET = 8;
    private static final int TABLE_OFFSET = 16;
    private static final int HEADER_VERSION = 24;
    private static final int MAX_TABLE_ENTRIES = 28;
    private static final int BLOCK_SIZE = 32;
    private static final int CHECKSUM = 36;
    private static final int PARENT_UNIQUE_ID = 40;
    private static final int PARENT_UNICODE_NAME = 64;
    private static final int PARENT_LOCATORS = 576;
    private static final int LOCATOR_BYTES = 24;
    private static final int RELATIVE = 0x5732_7275; // W2ru
    private static final int ABSOLUTE = 0x5732_6B75; // W2ku
    private static final int NEW_BLOCK_BYTES = 2 << 20;

    static DynamicHeader read(Device file, Footer footer) throws IOException {
        ByteBuffer fields = Footer.bigEndian(file, footer.headerOffset(), BYTES);
        if (fields.getLong(0) != COOKIE) {
            throw CorruptException.mismatch("vhd: the cookie of the dynamic header", fields.getLong(0), COOKIE);
        }
        Footer.verify("dynamic header", fields, CHECKSUM);
        int blockBytes = fields.getInt(BLOCK_SIZE);
        if (blockBytes < 512 || blockBytes > 1 << 28 || Integer.bitCount(blockBytes) != 1) {
            throw new CorruptException(
                    "vhd: the block size is " + blockBytes + ", should be a power of two from 512 to 256 MiB");
        }
        CorruptException.requireRange(
                "vhd: table entries",
                fields.getInt(MAX_TABLE_ENTRIES),
                (footer.size() + blockBytes - 1) / blockBytes,
                Integer.MAX_VALUE);
        return new DynamicHeader(
                CorruptException.requireRange(
                        "vhd: table offset", fields.getLong(TABLE_OFFSET), Footer.BYTES, 1L << 50),
                blockBytes,
                new UUID(fields.getLong(PARENT_UNIQUE_ID), fields.getLong(PARENT_UNIQUE_ID + 8)),
                footer.type() == Footer.DIFFERENCING ? parentNames(file, fields) : List.of());
    }

    private static List<String> parentNames(Device file, ByteBuffer fields) throws IOException {
        List<String> names = new ArrayList<>();
        for (int code : new int[] {RELATIVE, ABSOLUTE}) {
            for (int at = PARENT_LOCATORS; at < PARENT_LOCATORS + 8 * LOCATOR_BYTES; at += LOCATOR_BYTES) {
                if (fields.getInt(at) == code) {
                    int length = (int) CorruptException.requireRange(
                            "vhd: the length of a parent locator", fields.getInt(at + 8), 0, 65536);
                    names.add(text(UTF_16LE, file.read(fields.getLong(at + 16), length)));
                }
            }
        }
        names.add(text(UTF_16BE, fields.slice(PARENT_UNICODE_NAME, 512)));
        return names;
    }

    private static String text(Charset charset, ByteBuffer bytes) {
        return charset.decode(bytes).toString().split("\0", 2)[0];
    }

    /** Writes a header and an empty table, after the room for the footer's copy. */
    static void create(Device file, long size) throws IOException {
        int entries = (int) (Growth.roundUp(size, NEW_BLOCK_BYTES) / NEW_BLOCK_BYTES);
        byte[] table = new byte[(int) Growth.roundUp(4L * entries, 512)];
        Arrays.fill(table, (byte) -1);
        file.resize((long) Footer.BYTES + BYTES + table.length);
        ByteBuffer fields = ByteBuffer.allocate(BYTES)
                .putLong(0, COOKIE)
                .putLong(DATA_OFFSET, -1)
                .putLong(TABLE_OFFSET, Footer.BYTES + BYTES);
        fields.putInt(HEADER_VERSION, 0x0001_0000)
                .putInt(MAX_TABLE_ENTRIES, entries)
                .putInt(BLOCK_SIZE, NEW_BLOCK_BYTES);
        file.write(Footer.BYTES, fields.putInt(CHECKSUM, Footer.checksum(fields, CHECKSUM)));
        file.write(Footer.BYTES + BYTES, ByteBuffer.wrap(table));
    }
}
