package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An inode's times: signed 32-bit seconds, and in large inodes a word with nanoseconds and two more bits of seconds. */
enum InodeTime {
    ACCESSED(0x8, 0x8C),
    CHANGED(0xC, 0x84),
    MODIFIED(0x10, 0x88),
    CREATED(0x90, 0x94);

    private static final Instant MIN = Instant.ofEpochSecond(Integer.MIN_VALUE);
    private static final Instant MAX_PLAIN = Instant.ofEpochSecond(Integer.MAX_VALUE);
    private static final Instant MAX = Instant.ofEpochSecond(Integer.MAX_VALUE + (3L << 32));

    final int offset;
    private final int extraOffset;

    InodeTime(int offset, int extraOffset) {
        this.offset = offset;
        this.extraOffset = extraOffset;
    }

    boolean isIn(Inode inode) {
        return inode.hasField(offset);
    }

    Instant of(Inode inode) {
        long extra = inode.hasField(extraOffset) ? u32(inode.bytes(), extraOffset) : 0;
        return Instant.ofEpochSecond(inode.bytes().getInt(offset) + ((extra & 3) << 32), extra >>> 2);
    }

    /** Sets the nearest time that the inode can hold; null changes nothing. */
    void set(Inode inode, @Nullable Instant time) {
        if (time == null || !isIn(inode)) {
            return;
        }
        Instant max = inode.hasField(extraOffset) ? MAX : MAX_PLAIN;
        Instant held = time.isBefore(MIN) ? MIN : time.isAfter(max) ? max : time;
        long seconds = held.getEpochSecond();
        inode.edit().putInt(offset, (int) seconds);
        if (inode.hasField(extraOffset)) {
            int epoch = (int) ((held.getEpochSecond() - (int) seconds) >> 32);
            inode.edit().putInt(extraOffset, held.getNano() << 2 | epoch);
        }
    }
}
