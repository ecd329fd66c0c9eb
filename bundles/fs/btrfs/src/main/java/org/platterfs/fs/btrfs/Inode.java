package org.platterfs.fs.btrfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;

/** An inode item. */
record Inode(long number, FileType type, ByteBuffer bytes) {
    private static final int BYTES = 160;
    private static final long NO_DATA_CHECKSUMS = 1;

    static Inode read(Tree tree, long number) throws IOException {
        Item item = tree.find(new Key(number, Key.INODE_ITEM, 0));
        if (item == null) {
            throw new CorruptException("Btrfs: there is no inode " + number);
        }
        ByteBuffer bytes = item.atLeast(BYTES);
        FileType type = FileType.ofMode(bytes.getInt(52));
        if (type == null || bytes.getLong(16) < 0) {
            throw item.damaged("its mode has no file type, or its size is negative");
        }
        return new Inode(number, type, bytes);
    }

    long size() {
        return bytes.getLong(16);
    }

    boolean hasChecksums() {
        return (bytes.getLong(64) & NO_DATA_CHECKSUMS) == 0;
    }

    Stat stat(long shownNumber) {
        int device = bytes.getInt(56);
        Stat.Builder stat = Stat.of(type, shownNumber)
                .size(size())
                .allocatedBytes(bytes.getLong(24))
                .links(Integer.toUnsignedLong(bytes.getInt(40)))
                .owner(Integer.toUnsignedLong(bytes.getInt(44)), Integer.toUnsignedLong(bytes.getInt(48)))
                .mode(bytes.getInt(52))
                .accessed(time(112))
                .changed(time(124))
                .modified(time(136))
                .created(bytes.getLong(148) == 0 ? null : time(148));
        return (type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE
                        ? stat.device(device >>> 20, device & 0xFFFFF)
                        : stat)
                .build();
    }

    private Instant time(int at) {
        return Stat.time(bytes.getLong(at), bytes.getInt(at + 8));
    }
}
