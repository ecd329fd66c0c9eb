package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.support.unix.Fields;

/** A chain of directory entries that fills a block, or one of the two parts of an inline directory. */
final class EntryBlock {
    static final int MAX_NAME_BYTES = 255;
    static final byte[] DOT = {'.'};
    static final byte[] DOT_DOT = {'.', '.'};

    /** The length of the entry for {@code .}, and so the offset of the one for {@code ..}. */
    static final int DOT_BYTES = 12;

    private static final int REC_LEN = 4;
    private static final int NAME_LEN = 6;
    private static final int FILE_TYPE = 7;
    private static final int NAME = 8;

    /** The types in the order of their codes, which start at 1. */
    private static final List<FileType> TYPES = List.of(
            FileType.FILE,
            FileType.DIRECTORY,
            FileType.CHARACTER_DEVICE,
            FileType.BLOCK_DEVICE,
            FileType.FIFO,
            FileType.SOCKET,
            FileType.SYMLINK);

    record Entry(byte[] name, long inode, @Nullable FileType type) {
        int bytes() {
            return bytesFor(name.length);
        }
    }

    /** The logical block, or the part of an inline directory. */
    final long number;

    /** Where the chain ends: before the checksum, if there is one. */
    final int end;

    private final Inode directory;
    private final ByteBuffer bytes;

    EntryBlock(Inode directory, long number, ByteBuffer bytes, int end) {
        this.directory = directory;
        this.number = number;
        this.bytes = bytes;
        this.end = end;
    }

    /** Reads {@code rec_len}, whose 16 bits cannot hold the length of a whole 64 KiB block. */
    static int length(ByteBuffer bytes, int offset) {
        int stored = u16(bytes, offset + REC_LEN);
        return bytes.limit() == 65536 && (stored == 0xFFFF || stored == 0) ? 65536 : stored;
    }

    /** Checks an entry, and returns the offset of the next. */
    int next(int offset) throws CorruptException {
        int length = end - offset < NAME ? 0 : length(bytes, offset);
        if (length < NAME || length % 4 != 0 || length > end - offset || length < usedBy(offset)) {
            throw directory.corrupt("directory block " + number + ": the entry at offset " + offset + " has length "
                    + length + ", should be a multiple of 4 that holds its name and is at most " + (end - offset));
        }
        return offset + length;
    }

    boolean isInUse(int offset) {
        return bytes.getInt(offset) != 0;
    }

    Entry entryAt(int offset) {
        int code = directory.volume.has(FeatureFlag.FILETYPE) ? u8(bytes, offset + FILE_TYPE) : 0;
        return new Entry(
                Fields.bytes(bytes, offset + NAME, u8(bytes, offset + NAME_LEN)),
                u32(bytes, offset),
                code >= 1 && code <= TYPES.size() ? TYPES.get(code - 1) : null);
    }

    List<Entry> entries() throws CorruptException {
        List<Entry> entries = new ArrayList<>();
        for (int offset = 0, next; offset < end; offset = next) {
            next = next(offset);
            if (isInUse(offset)) {
                entries.add(entryAt(offset));
            }
        }
        return entries;
    }

    /**
     * Returns the offset of a name's entry, or -1.
     *
     * @param folded whether the name is case-folded, and the entries' names are to be
     */
    int find(byte[] name, boolean folded) throws CorruptException {
        for (int offset = 0, next; offset < end; offset = next) {
            next = next(offset);
            if (isInUse(offset)
                    && (folded
                            ? Arrays.equals(
                                    name, CaseFolding.fold(entryAt(offset).name()))
                            : isNamed(offset, name))) {
                return offset;
            }
        }
        return -1;
    }

    /** Returns the offset of the first entry that has room for another behind its name, or -1. */
    int findRoom(Entry entry) throws CorruptException {
        for (int offset = 0, next; offset < end; offset = next) {
            next = next(offset);
            if (next - offset - usedBy(offset) >= entry.bytes()) {
                return offset;
            }
        }
        return -1;
    }

    /** Adds an entry where {@link #findRoom} said. */
    void insert(int offset, Entry entry) {
        int length = length(bytes, offset);
        int used = usedBy(offset);
        setLength(offset, used);
        put(offset + used, entry, length - used);
    }

    void remove(int offset) throws CorruptException {
        int previous = 0;
        while (offset > 0 && next(previous) < offset) {
            previous = next(previous);
        }
        int following = next(offset);
        LittleEndian.clear(bytes, offset, following - offset);
        setLength(previous, following - previous);
    }

    /** Lets an entry stand for another inode. */
    void retarget(int offset, long inode, FileType type) {
        put(offset, new Entry(entryAt(offset).name(), inode, type), length(bytes, offset));
    }

    /** Replaces all entries with ones that fit. */
    void fill(List<Entry> entries) {
        LittleEndian.clear(bytes, 0, end);
        setLength(0, end);
        int offset = 0;
        for (int i = 0; i < entries.size(); i++) {
            Entry entry = entries.get(i);
            put(offset, entry, i == entries.size() - 1 ? end - offset : entry.bytes());
            offset += entry.bytes();
        }
    }

    private boolean isNamed(int offset, byte[] name) {
        if (u8(bytes, offset + NAME_LEN) != name.length) {
            return false;
        }
        // Names in one directory tend to share their beginnings.
        int i = name.length - 1;
        while (i >= 0 && bytes.get(offset + NAME + i) == name[i]) {
            i--;
        }
        return i < 0;
    }

    private void put(int offset, Entry entry, int length) {
        boolean typed = entry.type() != null && directory.volume.has(FeatureFlag.FILETYPE);
        bytes.putInt(offset, (int) entry.inode())
                .put(offset + NAME_LEN, (byte) entry.name().length)
                .put(offset + FILE_TYPE, (byte) (typed ? TYPES.indexOf(entry.type()) + 1 : 0))
                .put(offset + NAME, entry.name());
        setLength(offset, length);
    }

    private void setLength(int offset, int length) {
        bytes.putShort(offset + REC_LEN, (short) Math.min(length, 0xFFFF));
    }

    private int usedBy(int offset) {
        return isInUse(offset) ? bytesFor(u8(bytes, offset + NAME_LEN)) : 0;
    }

    private static int bytesFor(int nameBytes) {
        return (NAME + nameBytes + 3) & ~3;
    }
}
