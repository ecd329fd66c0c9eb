package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;

/** Reads the file identifier descriptors that a directory consists of (ECMA-167 4/14.4). */
final class IdentifierReader implements DirectoryCursor {
    private static final int CHARACTERISTICS = 18;
    private static final int NAME_LENGTH = 19;
    private static final int ICB = 20;
    private static final int IMPLEMENTATION_USE_LENGTH = 36;
    private static final int FIXED_BYTES = 38;

    /** The system file in which revision 1.50 keeps the blocks that are not to be used. */
    private static final String BAD_BLOCKS_FILE = "Non-Allocatable Space";

    private static final int HIDDEN = 1;
    private static final int DIRECTORY = 2;
    private static final int DELETED = 4;
    private static final int PARENT = 8;
    private static final int MAX_DIRECTORY_BYTES = 128 << 20;
    private static final int SCAN_BYTES = 512;

    private final DriverContext context;
    private final Mapping directory;
    private int offset;
    private int latest;
    private boolean lost;

    IdentifierReader(DriverContext context, Mapping directory, int offset) throws IOException {
        CorruptException.requireRange("UDF: the size of a directory", directory.size(), 0, MAX_DIRECTORY_BYTES);
        this.context = context;
        this.directory = directory;
        this.offset = offset;
    }

    /** Returns the offset of the entry that was returned last. */
    int latestOffset() {
        return latest;
    }

    @Override
    public @Nullable DirectoryEntry next() throws IOException {
        if (lost) {
            skipDamage();
        }
        while (offset + FIXED_BYTES <= directory.size()) {
            latest = offset;
            offset += 4;
            lost = true;
            ByteBuffer fixed = context.read(directory, latest, FIXED_BYTES);
            int nameStart = FIXED_BYTES + u16(fixed, IMPLEMENTATION_USE_LENGTH);
            int length = nameStart + u8(fixed, NAME_LENGTH);
            if (latest + length > directory.size()) {
                throw new CorruptException(
                        "UDF: the file identifier at byte " + latest + " reaches past the end of its directory");
            }
            int padded = (length + 3) & -4;
            ByteBuffer bytes = Tag.require(
                    context.read(directory, latest, (int) Math.min(padded, directory.size() - latest)),
                    Tag.FILE_IDENTIFIER,
                    Tag.ANYWHERE,
                    "a file identifier");
            offset = latest + padded;
            lost = false;
            int characteristics = bytes.get(CHARACTERISTICS);
            String name =
                    (characteristics & (DELETED | PARENT)) == 0 ? Cs0.name(bytes, nameStart, length - nameStart) : null;
            if (name != null && ((characteristics & HIDDEN) == 0 || !name.equals(BAD_BLOCKS_FILE))) {
                return new DirectoryEntry(
                        name,
                        (characteristics & DIRECTORY) == 0 ? null : FileType.DIRECTORY,
                        Address.inLongDescriptor(bytes, ICB).key());
            }
        }
        return null;
    }

    /** Descriptors start at multiples of four, and their checksums tell where a sound one follows damage. */
    private void skipDamage() throws IOException {
        while (offset + FIXED_BYTES <= directory.size()) {
            ByteBuffer part = context.read(
                    directory, offset, (int) Math.min(SCAN_BYTES - offset % SCAN_BYTES, directory.size() - offset));
            for (int at = 0; at + 2 <= part.limit(); at += 4, offset += 4) {
                if (u16(part, at) == Tag.FILE_IDENTIFIER) {
                    return;
                }
            }
        }
    }
}
