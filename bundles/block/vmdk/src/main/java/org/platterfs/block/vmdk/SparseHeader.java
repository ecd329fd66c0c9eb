package org.platterfs.block.vmdk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Growth;

/** The header of a sparse extent. Sizes and offsets are in bytes here, and in sectors on the disk. */
record SparseHeader(
        int flags,
        long capacity,
        int grainBytes,
        long descriptorOffset,
        long descriptorBytes,
        int entriesPerTable,
        long redundantDirectory,
        long directory,
        long overhead) {
    static final int BYTES = 512;
    private static final int MAGIC = 0x564D_444B;
    private static final int VERSION = 4;
    private static final int FLAGS = 8;
    private static final int CAPACITY = 12;
    private static final int GRAIN_SIZE = 20;
    private static final int DESCRIPTOR_OFFSET = 28;
    private static final int DESCRIPTOR_SIZE = 36;
    private static final int NUM_GTES_PER_GT = 44;
    private static final int RGD_OFFSET = 48;
    private static final int GD_OFFSET = 56;
    private static final int OVERHEAD = 64;
    private static final int END_LINE_CHARS = 73;
    private static final int COMPRESS_ALGORITHM = 77;
    private static final int END_LINES = 0x0A0D_200A;
    private static final int VALID_NEW_LINE_TEST = 1;
    private static final int REDUNDANT_TABLE = 2;
    private static final int ZEROED_GRAINS = 4;
    private static final int COMPRESSED = 1 << 16;
    private static final int MARKERS = 1 << 17;
    private static final long GD_AT_END = -1;
    private static final long MAX_SECTORS = 1L << 50;

    static boolean isOn(Device file) throws IOException {
        return file.size() >= BYTES && file.read(0, 4).getInt() == MAGIC;
    }

    static SparseHeader read(Device file) throws IOException {
        ByteBuffer fields = file.read(0, BYTES);
        if (fields.getInt(0) != MAGIC) {
            throw CorruptException.mismatch(
                    "vmdk: the magic number of a sparse extent", Integer.toUnsignedLong(fields.getInt(0)), MAGIC);
        } else if (fields.getLong(GD_OFFSET) == GD_AT_END) {
            // A stream ends with a marker, the real header, and another marker.
            fields = file.read(file.size() / BYTES * BYTES - 2 * BYTES, BYTES);
            if (fields.getInt(0) != MAGIC) {
                throw new CorruptException("vmdk: the stream is truncated: it has no footer");
            }
        }
        int flags = fields.getInt(FLAGS);
        if (fields.getInt(VERSION) < 1 || fields.getInt(VERSION) > 3 || fields.getChar(COMPRESS_ALGORITHM) > 1) {
            throw new UnsupportedFeatureException("vmdk: version " + fields.getInt(VERSION) + " with compression "
                    + (int) fields.getChar(COMPRESS_ALGORITHM));
        } else if ((flags & VALID_NEW_LINE_TEST) != 0 && fields.getInt(END_LINE_CHARS) != END_LINES) {
            throw new CorruptException("vmdk: the file's line ends were changed, as by a transfer in text mode");
        }
        return new SparseHeader(
                flags | (fields.getChar(COMPRESS_ALGORITHM) == 1 ? COMPRESSED : 0),
                bytes("capacity", fields, CAPACITY, 0, MAX_SECTORS),
                (int) bytes("grain size", fields, GRAIN_SIZE, 1, 1 << 15),
                bytes("descriptor offset", fields, DESCRIPTOR_OFFSET, 0, MAX_SECTORS),
                bytes("descriptor size", fields, DESCRIPTOR_SIZE, 0, MAX_SECTORS),
                (int) CorruptException.requireRange(
                        "vmdk: entries of a grain table", fields.getInt(NUM_GTES_PER_GT), 1, 4096),
                (flags & REDUNDANT_TABLE) == 0
                        ? 0
                        : bytes("offset of the redundant directory", fields, RGD_OFFSET, 0, MAX_SECTORS),
                bytes("offset of the grain directory", fields, GD_OFFSET, 1, MAX_SECTORS),
                bytes("overhead", fields, OVERHEAD, 0, MAX_SECTORS));
    }

    private static long bytes(String what, ByteBuffer fields, int at, long min, long max) throws CorruptException {
        return CorruptException.requireRange("vmdk: " + what, fields.getLong(at), min, max) * BYTES;
    }

    /** Makes an empty extent with grains of 64 KiB, and both copies of every grain table, as VMware expects. */
    static void create(Device file, long size, byte[] descriptor) throws IOException {
        if (size > 2040L << 30) {
            throw new VfsException(Fault.TOO_LARGE, "a sparse VMDK file holds at most 2040 GiB");
        }
        int tables = (int) (Growth.roundUp(size, 32 << 20) >> 25);
        long directorySectors = Growth.roundUp(4L * tables, BYTES) / BYTES;
        long redundant = 21;
        long primary = redundant + directorySectors + 4L * tables;
        long overhead = Growth.roundUp(primary + directorySectors + 4L * tables, 128);
        file.resize(overhead * BYTES);
        ByteBuffer fields = ByteBuffer.allocate(BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0, MAGIC)
                .putInt(VERSION, 1);
        fields.putInt(FLAGS, VALID_NEW_LINE_TEST | REDUNDANT_TABLE)
                .putLong(CAPACITY, size / BYTES)
                .putLong(GRAIN_SIZE, 128);
        fields.putLong(DESCRIPTOR_OFFSET, 1)
                .putLong(DESCRIPTOR_SIZE, redundant - 1)
                .putInt(NUM_GTES_PER_GT, 512);
        file.write(
                0,
                fields.putLong(RGD_OFFSET, redundant)
                        .putLong(GD_OFFSET, primary)
                        .putLong(OVERHEAD, overhead)
                        .putInt(END_LINE_CHARS, END_LINES));
        file.write(BYTES, ByteBuffer.wrap(descriptor));
        for (long directory : new long[] {redundant, primary}) {
            ByteBuffer entries = ByteBuffer.allocate(4 * tables).order(ByteOrder.LITTLE_ENDIAN);
            for (int i = 0; i < tables; i++) {
                entries.putInt((int) (directory + directorySectors + 4L * i));
            }
            file.write(directory * BYTES, entries.flip());
        }
    }

    boolean isCompressed() {
        return (flags & COMPRESSED) != 0;
    }

    boolean hasMarkers() {
        return (flags & MARKERS) != 0;
    }

    boolean hasZeroedGrains() {
        return (flags & ZEROED_GRAINS) != 0;
    }

    long bytesPerTable() {
        return (long) grainBytes * entriesPerTable;
    }
}
