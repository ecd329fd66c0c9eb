package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u16;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Locale;
import org.platterfs.api.CorruptException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Run;

/** The stored blocks of an image, of data and of metadata. */
record Blocks(Device device, Superblock superblock, DriverContext context) {
    static final int METADATA_BYTES = 8192;

    private static final int METADATA_UNCOMPRESSED = 0x8000;
    private static final int DATA_UNCOMPRESSED = 1 << 24;

    /** A decoded block of metadata, and the byte offset of the one behind it. */
    record Metadata(ByteBuffer bytes, long next) {}

    /** Returns the room that a data block takes, given its size field. */
    static long storedBytes(int sizeField) {
        return Integer.toUnsignedLong(sizeField & ~DATA_UNCOMPRESSED);
    }

    Metadata metadata(long start) throws IOException {
        int header = u16(read(start, Short.BYTES), 0);
        int stored = header & ~METADATA_UNCOMPRESSED;
        if (stored == 0 || stored > METADATA_BYTES) {
            throw damaged(start, "its size is " + stored + ", should be 1 to " + METADATA_BYTES);
        }
        long body = start + Short.BYTES;
        ByteBuffer bytes = header != stored
                ? read(body, stored)
                : context.decode(
                        new Run.Encoded(device, body, stored, 0, 1, () -> decode(body, stored, METADATA_BYTES)));
        return new Metadata(bytes, body + stored);
    }

    /** Returns the rest of one of a file's own blocks, which must end where that does. */
    Run data(long start, int sizeField, int skip, int length) throws IOException {
        int expected = skip + length;
        Run run = part(start, sizeField, skip, length);
        if (run instanceof Run.Encoded unit) {
            return new Run.Encoded(device, start, unit.encodedLength(), skip, length, () -> {
                byte[] bytes = unit.decoder().decode();
                requireLength(start, bytes.length, expected);
                return bytes;
            });
        }
        requireLength(start, storedBytes(sizeField), expected);
        return run;
    }

    private static void requireLength(long start, long length, int expected) throws CorruptException {
        if (length != expected) {
            throw damaged(start, "it has " + length + " bytes, should have " + expected);
        }
    }

    /** Returns a part of a data or fragment block. */
    Run part(long start, int sizeField, int skip, int length) throws IOException {
        long stored = storedBytes(sizeField);
        if (stored == 0 || stored > superblock.blockBytes()) {
            throw damaged(start, "its size is " + stored + ", should be 1 to " + superblock.blockBytes());
        }
        requireInside(start, stored);
        if ((sizeField & DATA_UNCOMPRESSED) == 0) {
            return new Run.Encoded(
                    device, start, stored, skip, length, () -> decode(start, (int) stored, superblock.blockBytes()));
        } else if (skip + length > stored) {
            throw damaged(start, "it has " + stored + " bytes, should have at least " + (skip + length));
        }
        return new Run.Data(device, start + skip, length);
    }

    /** Returns an entry of a table that is spread over metadata blocks, whose byte offsets are listed at {@code index}. */
    ByteBuffer tableEntry(long index, long number, int entryBytes) throws IOException {
        long offset = number * entryBytes;
        long block =
                read(index + offset / METADATA_BYTES * Long.BYTES, Long.BYTES).getLong(0);
        return new MetadataReader(this, new MetadataReader.Position(block, (int) (offset % METADATA_BYTES)), index)
                .read(entryBytes);
    }

    ByteBuffer read(long start, int length) throws IOException {
        requireInside(start, length);
        return device.read(start, length);
    }

    private byte[] decode(long start, int stored, int maxBytes) throws IOException {
        requireInside(start, stored);
        ByteBuffer input = ByteBuffer.allocate(stored);
        device.read(start, input);
        try {
            return superblock.codec().decode(input.rewind(), maxBytes);
        } catch (CorruptException e) {
            throw new CorruptException(
                    null,
                    String.format(Locale.ROOT, "%s, in the SquashFS block at byte %,d", VfsException.reason(e), start));
        }
    }

    private void requireInside(long start, long length) throws CorruptException {
        if (start < Superblock.BYTES || start > superblock.usedBytes() - length) {
            throw damaged(start, "it lies outside the filesystem");
        }
    }

    static CorruptException damaged(long start, String why) {
        return new CorruptException(String.format(Locale.ROOT, "SquashFS: the block at byte %,d: %s", start, why));
    }
}
