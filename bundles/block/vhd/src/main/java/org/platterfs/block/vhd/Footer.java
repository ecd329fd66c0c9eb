package org.platterfs.block.vhd;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.support.disks.Guids;

/** The footer at the end of the file. A dynamic disk has a copy of it at the start. */
record Footer(ByteBuffer bytes, int type, long size, long headerOffset, UUID id, boolean savedState) {
    static final int BYTES = 512;
    static final int FIXED = 2;
    static final int DYNAMIC = 3;
    static final int DIFFERENCING = 4;

    private static final long COOKIE = 0x636F_6E65_6374_6978L; // conectix
    private static final int FEATURES = 8;
    private static final int VERSION = 12;
    private static final int DATA_OFFSET = 16;
    private static final int TIME_STAMP = 24;
    private static final int CREATOR = 28;
    private static final int ORIGINAL_SIZE = 40;
    private static final int CURRENT_SIZE = 48;
    private static final int GEOMETRY = 56;
    private static final int DISK_TYPE = 60;
    private static final int CHECKSUM = 64;
    private static final int UNIQUE_ID = 68;
    private static final int SAVED_STATE = 84;
    private static final long MAX_SIZE = 2040L << 30;
    private static final Instant EPOCH = Instant.parse("2000-01-01T00:00:00Z");

    /** A fixed disk may be padded, but one whose footer is further off than this is a file on a raw disk. */
    private static final long MAX_PADDING_BYTES = 16 << 20;

    static ByteBuffer bigEndian(Device file, long offset, int length) throws IOException {
        return file.read(offset, length).order(ByteOrder.BIG_ENDIAN);
    }

    /** Returns the offset of the footer to go by, or -1 if there is none. */
    static long locate(Device file) throws IOException {
        if (file.size() < BYTES) {
            return -1;
        }
        // Before 2004 a footer had 511 bytes.
        long last = (file.size() - 1) / BYTES * BYTES;
        ByteBuffer end =
                file.size() - last >= BYTES - 1 ? bigEndian(file, last, BYTES - 1) : ByteBuffer.allocate(BYTES);
        boolean atEnd = end.getLong(0) == COOKIE;
        if (atEnd && end.getInt(DISK_TYPE) == FIXED) {
            long padding = last - end.getLong(CURRENT_SIZE);
            if (padding >= 0 && padding <= MAX_PADDING_BYTES) {
                return last;
            }
        }
        ByteBuffer start = bigEndian(file, 0, BYTES);
        if (start.getLong(0) != COOKIE) {
            return -1;
        }
        return atEnd && checksum(end, CHECKSUM) == end.getInt(CHECKSUM) ? last : 0;
    }

    /** Returns whether the footer at an offset is that of a fixed disk which ends exactly there. */
    static boolean enclosesAllBefore(Device file, long at) throws IOException {
        ByteBuffer fields = bigEndian(file, at, BYTES - 1);
        return fields.getInt(DISK_TYPE) == FIXED && fields.getLong(CURRENT_SIZE) == at;
    }

    static Footer read(Device file) throws IOException {
        long at = locate(file);
        if (at < 0) {
            throw new CorruptException("vhd: there is no footer");
        }
        ByteBuffer bytes = ByteBuffer.allocate(BYTES)
                .put(file.read(at, (int) Math.min(BYTES, file.size() - at)))
                .clear();
        verify("footer", bytes, CHECKSUM);
        int type = (int) CorruptException.requireRange(
                "vhd: disk type",
                bytes.getInt(DISK_TYPE),
                at == 0 && file.size() > BYTES ? DYNAMIC : FIXED,
                DIFFERENCING);
        return new Footer(
                bytes.asReadOnlyBuffer(),
                type,
                CorruptException.requireRange("vhd: current size", bytes.getLong(CURRENT_SIZE), 0, 1L << 50),
                bytes.getLong(DATA_OFFSET),
                new UUID(bytes.getLong(UNIQUE_ID), bytes.getLong(UNIQUE_ID + 8)),
                bytes.get(SAVED_STATE) != 0);
    }

    static ByteBuffer create(long size, boolean fixed, DriverContext context) throws VfsException {
        if (size > MAX_SIZE) {
            throw new VfsException(Fault.TOO_LARGE, "a VHD disk has at most 2040 GiB");
        }
        UUID id = Guids.random(context.random());
        ByteBuffer bytes = ByteBuffer.allocate(BYTES)
                .putLong(0, COOKIE)
                .putInt(FEATURES, 2)
                .putInt(VERSION, 0x0001_0000);
        bytes.putLong(DATA_OFFSET, fixed ? -1 : BYTES).putInt(DISK_TYPE, fixed ? FIXED : DYNAMIC);
        bytes.putInt(TIME_STAMP, (int)
                Math.max(0, Duration.between(EPOCH, context.clock().instant()).toSeconds()));
        bytes.put(CREATOR, "pltr\0\1\0\0Wi2k".getBytes(US_ASCII))
                .putLong(ORIGINAL_SIZE, size)
                .putLong(CURRENT_SIZE, size);
        // The greatest geometry tells the readers that go by cylinders, as QEMU does, to take the exact size instead.
        bytes.putInt(GEOMETRY, 0xFFFF_10FF);
        bytes.putLong(UNIQUE_ID, id.getMostSignificantBits()).putLong(UNIQUE_ID + 8, id.getLeastSignificantBits());
        return bytes.putInt(CHECKSUM, checksum(bytes, CHECKSUM));
    }

    @Nullable
    String whyReadOnly() {
        return savedState ? "its machine is in a saved state" : null;
    }

    static void verify(String what, ByteBuffer bytes, int field) throws CorruptException {
        if (!Checksum.matches(bytes.getInt(field), checksum(bytes, field))) {
            throw CorruptException.mismatch(
                    "vhd: the checksum of the " + what,
                    Integer.toUnsignedLong(bytes.getInt(field)),
                    Integer.toUnsignedLong(checksum(bytes, field)));
        }
    }

    /** Returns the complement of the sum of all bytes outside the checksum's own field. */
    static int checksum(ByteBuffer bytes, int field) {
        int sum = 0;
        for (int i = 0; i < bytes.limit(); i++) {
            sum += i >= field && i < field + 4 ? 0 : Byte.toUnsignedInt(bytes.get(i));
        }
        return ~sum;
    }
}
