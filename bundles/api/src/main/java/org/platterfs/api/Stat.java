package org.platterfs.api;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A file's attributes. Drivers make one with {@link #of}.
 *
 * @param volumeId tells apart the filesystems that are open at one time; the core fills it in
 * @param inode with {@code volumeId}, identifies the file: its hard links share it, and no other file has it
 * @param size in bytes; for a symbolic link, of its target
 * @param allocatedBytes the room that the content takes
 * @param mode the twelve permission bits
 * @param major of a device node
 * @param minor of a device node
 * @param created null where the format does not record it
 */
public record Stat(
        FileType type,
        long volumeId,
        long inode,
        long size,
        long allocatedBytes,
        int mode,
        long uid,
        long gid,
        long links,
        int major,
        int minor,
        Instant modified,
        Instant accessed,
        Instant changed,
        @Nullable Instant created) {

    /** An {@link Instant} reaches a little further than any date that can be printed. */
    private static final long MAX_SECONDS = 1L << 54;

    /**
     * Returns a time that an image holds. Unlike {@link Instant#ofEpochSecond}, it takes any 64 bits of seconds: those that
     * lie beyond some 570 million years are moved there.
     */
    public static Instant time(long seconds, int nanos) {
        return Instant.ofEpochSecond(Math.max(-MAX_SECONDS, Math.min(MAX_SECONDS, seconds)), nanos);
    }

    /** Starts on the attributes of a file: empty, with one link, owned by root, mode 0644 (0755 for a directory). */
    public static Builder of(FileType type, long inode) {
        return new Builder(type, inode);
    }

    /** Returns whether this is a directory. */
    public boolean isDirectory() {
        return type == FileType.DIRECTORY;
    }

    /** Returns whether both describe the same file. */
    public boolean isSameFile(Stat other) {
        return volumeId == other.volumeId && inode == other.inode;
    }

    /** Returns a copy with another {@link #volumeId}. */
    public Stat onVolume(long id) {
        return new Stat(
                type,
                id,
                inode,
                size,
                allocatedBytes,
                mode,
                uid,
                gid,
                links,
                major,
                minor,
                modified,
                accessed,
                changed,
                created);
    }

    /** Collects the attributes that a format has. */
    public static final class Builder {

        private final FileType type;
        private final long inode;
        private long size;
        private long allocatedBytes = -1;
        private int mode;
        private long uid;
        private long gid;
        private long links = 1;
        private int major;
        private int minor;
        private Instant modified = Instant.EPOCH;
        private @Nullable Instant accessed;
        private @Nullable Instant changed;
        private @Nullable Instant created;

        private static Instant inCalendar(Instant time) {
            return Math.abs(time.getEpochSecond()) <= MAX_SECONDS ? time : time(time.getEpochSecond(), 0);
        }

        private Builder(FileType type, long inode) {
            this.type = type;
            this.inode = inode;
            this.mode = type == FileType.DIRECTORY ? 0755 : type == FileType.SYMLINK ? 0777 : 0644;
        }

        /** Sets the size. */
        public Builder size(long bytes) {
            size = bytes;
            return this;
        }

        /** Sets the room taken, which is otherwise the size. */
        public Builder allocatedBytes(long bytes) {
            allocatedBytes = bytes;
            return this;
        }

        /** Sets the permission bits. Any higher bits are dropped. */
        public Builder mode(int bits) {
            mode = bits & 07777;
            return this;
        }

        /** Sets the owner. */
        public Builder owner(long user, long group) {
            uid = user;
            gid = group;
            return this;
        }

        /** Sets the number of hard links. */
        public Builder links(long count) {
            links = count;
            return this;
        }

        /** Sets a device node's numbers. */
        public Builder device(int majorNumber, int minorNumber) {
            major = majorNumber;
            minor = minorNumber;
            return this;
        }

        /** Sets the time of the last change to the content. */
        public Builder modified(Instant time) {
            modified = inCalendar(time);
            return this;
        }

        /** Sets the time of the last access, which is otherwise that of the last modification. */
        public Builder accessed(@Nullable Instant time) {
            accessed = time == null ? null : inCalendar(time);
            return this;
        }

        /** Sets the time of the last change to the attributes, which is otherwise that of the last modification. */
        public Builder changed(@Nullable Instant time) {
            changed = time == null ? null : inCalendar(time);
            return this;
        }

        /** Sets the time of creation. */
        public Builder created(@Nullable Instant time) {
            created = time == null ? null : inCalendar(time);
            return this;
        }

        /** Returns the attributes. */
        public Stat build() {
            return new Stat(
                    type,
                    0,
                    inode,
                    size,
                    allocatedBytes < 0 ? size : allocatedBytes,
                    mode,
                    uid,
                    gid,
                    links,
                    major,
                    minor,
                    modified,
                    requireNonNullElse(accessed, modified),
                    requireNonNullElse(changed, modified),
                    created);
        }
    }
}
