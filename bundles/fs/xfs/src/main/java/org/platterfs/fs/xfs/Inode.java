package org.platterfs.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.spi.Device;

/** An inode's core, and the two forks that share the rest of it. */
record Inode(Superblock superblock, long number, FileType type, ByteBuffer bytes) {
    private static final int MAGIC = 0x494E;
    private static final int FLAG_REALTIME = 0x1;
    private static final int FLAG2_BIGTIME = 0x8;
    private static final int FLAG2_NREXT64 = 0x10;
    private static final long NANOS_PER_SECOND = 1_000_000_000;

    static Inode read(Device device, Superblock superblock, long number) throws IOException {
        ByteBuffer bytes = device.read(superblock.offsetOfInode(number), superblock.inodeBytes())
                .duplicate()
                .order(ByteOrder.BIG_ENDIAN);
        if (bytes.getChar(0) != MAGIC) {
            throw CorruptException.mismatch("XFS: inode " + number + ": magic", bytes.getChar(0), MAGIC);
        }
        if (superblock.isVersion5()) {
            Crc.verify(bytes, 100, () -> "XFS: inode " + number);
            if (bytes.getLong(152) != number || !Superblock.uuid(bytes, 160).equals(superblock.metadataUuid())) {
                throw damaged(number, "it has another inode's number, or another filesystem's UUID");
            }
        }
        int version = bytes.get(4);
        if (superblock.isVersion5() ? version != 3 : version != 1 && version != 2) {
            throw damaged(number, "its version is " + version);
        }
        FileType type = FileType.ofMode(bytes.getChar(2));
        if (type == null) {
            throw damaged(
                    number, "its mode is 0" + Integer.toOctalString(bytes.getChar(2)) + ", which has no file type");
        }
        Inode inode = new Inode(superblock, number, type, bytes);
        if (inode.size() < 0 || inode.coreBytes() + inode.forkOffset() >= bytes.limit()) {
            throw inode.damaged("its size of " + inode.size() + " or its fork offset of " + inode.forkOffset()
                    + " is out of range");
        }
        return inode;
    }

    long size() {
        return bytes.getLong(56);
    }

    boolean isRealtime() {
        return (bytes.getChar(90) & FLAG_REALTIME) != 0;
    }

    Fork dataFork(XfsFilesystem volume) {
        int length = forkOffset() == 0 ? bytes.limit() - coreBytes() : forkOffset();
        return new Fork(
                volume,
                this,
                bytes.get(5),
                bytes.slice(coreBytes(), length),
                hasFlag2(FLAG2_NREXT64) ? bytes.getLong(24) : unsigned(76));
    }

    @Nullable
    Fork attributeFork(XfsFilesystem volume) {
        int start = coreBytes() + forkOffset();
        return forkOffset() == 0
                ? null
                : new Fork(
                        volume,
                        this,
                        bytes.get(83),
                        bytes.slice(start, bytes.limit() - start),
                        hasFlag2(FLAG2_NREXT64) ? unsigned(76) : bytes.getChar(80));
    }

    Stat stat() {
        Stat.Builder stat = Stat.of(type, number)
                .size(size())
                .allocatedBytes(bytes.getLong(64) * superblock.blockBytes())
                .mode(bytes.getChar(2))
                .owner(unsigned(8), unsigned(12))
                .links(bytes.get(4) == 1 ? bytes.getChar(6) : unsigned(16))
                .accessed(time(32))
                .modified(time(40))
                .changed(time(48))
                .created(superblock.isVersion5() ? time(144) : null);
        if (type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE) {
            int device = bytes.getInt(coreBytes());
            stat.device(device >>> 18, device & 0x3FFFF);
        }
        return stat.build();
    }

    CorruptException damaged(String why) {
        return damaged(number, why);
    }

    private static CorruptException damaged(long number, String why) {
        return new CorruptException("XFS: inode " + number + ": " + why);
    }

    /** A big time counts nanoseconds from the earliest time that a classic one can hold. */
    private Instant time(int offset) {
        if (!hasFlag2(FLAG2_BIGTIME)) {
            return Instant.ofEpochSecond(bytes.getInt(offset), bytes.getInt(offset + 4));
        }
        long nanos = bytes.getLong(offset);
        return Instant.ofEpochSecond(
                Long.divideUnsigned(nanos, NANOS_PER_SECOND) + Integer.MIN_VALUE,
                Long.remainderUnsigned(nanos, NANOS_PER_SECOND));
    }

    private boolean hasFlag2(int flag) {
        return superblock.isVersion5() && (bytes.getLong(120) & flag) != 0;
    }

    private int coreBytes() {
        return superblock.isVersion5() ? 176 : 100;
    }

    private int forkOffset() {
        return 8 * Byte.toUnsignedInt(bytes.get(82));
    }

    private long unsigned(int offset) {
        return Integer.toUnsignedLong(bytes.getInt(offset));
    }
}
