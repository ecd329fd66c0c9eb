package org.platterfs.fs.iso9660;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;

/** The System Use Sharing Protocol (IEEE P1281): tagged entries at the end of a record, and in continuation areas. */
final class SystemUse {
    /** The size of an entry's signature, length and version. */
    static final int HEADER_BYTES = 4;

    private static final int MAX_CONTINUATIONS = 256;
    /** On a CD-ROM XA disc, this much of each system use area is taken. */
    private static final int XA_BYTES = 14;

    private static final int SP_BYTES = 7;
    private static final int CE_BYTES = 28;
    private static final int SP = ('P' << 8) | 'S';
    private static final int CE = ('E' << 8) | 'C';
    private static final int ST = ('T' << 8) | 'S';

    /** Takes one entry after the other. */
    interface Visitor {
        /** The signature is its two letters as a little-endian number. */
        void entry(int signature, ByteBuffer entry) throws IOException;
    }

    private final Device device;
    private final int blockBytes;
    private final int skip;
    private final long rootOffset;
    private final int rootSkip;

    private SystemUse(Device device, int blockBytes, int skip, long rootOffset, int rootSkip) {
        this.device = device;
        this.blockBytes = blockBytes;
        this.skip = skip;
        this.rootOffset = rootOffset;
        this.rootSkip = rootSkip;
    }

    /** Returns null unless the root's first record announces the protocol. */
    static @Nullable SystemUse find(Device device, int blockBytes, DirectoryRecord root) {
        for (int at : new int[] {0, XA_BYTES}) {
            ByteBuffer area = root.systemUse(at);
            if (area.limit() >= SP_BYTES && area.getChar(0) == SP && area.getChar(HEADER_BYTES) == 0xEFBE) {
                return new SystemUse(
                        device, blockBytes, Math.max(at, Byte.toUnsignedInt(area.get(6))), root.offset(), at);
            }
        }
        return null;
    }

    /** Returns how many bytes of continuation areas it read. */
    int visit(DirectoryRecord record, Visitor visitor) throws IOException {
        int continued = 0;
        ByteBuffer area = record.systemUse(record.offset() == rootOffset ? rootSkip : skip);
        for (int areas = 0; areas <= MAX_CONTINUATIONS; areas++) {
            ByteBuffer continuation = visitArea(record, area, visitor);
            if (continuation == null) {
                return continued;
            }
            long offset = Integer.toUnsignedLong(continuation.getInt(12));
            long length = Integer.toUnsignedLong(continuation.getInt(20));
            if (length > VolumeDescriptors.SECTOR_BYTES) {
                throw DirectoryRecord.damaged(
                        record.offset(), "its continuation has " + length + " bytes, should have at most 2048");
            }
            area = device.read(Integer.toUnsignedLong(continuation.getInt(4)) * blockBytes + offset, (int) length);
            continued += (int) length;
        }
        throw DirectoryRecord.damaged(record.offset(), "its continuation areas do not end");
    }

    /** Returns the entry that names the next area, or null. */
    private static @Nullable ByteBuffer visitArea(DirectoryRecord record, ByteBuffer area, Visitor visitor)
            throws IOException {
        ByteBuffer continuation = null;
        int at = 0;
        while (at + HEADER_BYTES <= area.limit()) {
            int signature = area.getChar(at);
            int length = Byte.toUnsignedInt(area.get(at + 2));
            // Padding, or something of the mastering program's own, may follow the last entry.
            if (signature == ST || length < HEADER_BYTES || length > area.limit() - at) {
                break;
            }
            ByteBuffer entry = area.slice(at, length).order(ByteOrder.LITTLE_ENDIAN);
            if (signature == CE) {
                requireLength(record, entry, CE_BYTES);
                continuation = entry;
            } else {
                visitor.entry(signature, entry);
            }
            at += length;
        }
        return continuation;
    }

    static void requireLength(DirectoryRecord record, ByteBuffer entry, int bytes) throws CorruptException {
        if (entry.limit() < bytes) {
            throw DirectoryRecord.damaged(
                    record.offset(),
                    "its " + US_ASCII.decode(entry.slice(0, 2)) + " entry has " + entry.limit() + " bytes, should have "
                            + bytes);
        }
    }
}
