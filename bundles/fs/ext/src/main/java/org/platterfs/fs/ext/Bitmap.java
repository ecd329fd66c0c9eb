package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.platterfs.fs.ext.GroupDescriptor.Field;
import org.platterfs.spi.Checksum;

/** A group's bitmap of clusters or of inodes. It keeps the descriptor's count, flag and checksum in step. */
final class Bitmap {
    /** What differs between the two bitmaps. */
    enum Kind {
        BLOCK(Field.BLOCK_BITMAP, Field.BLOCK_BITMAP_CHECKSUM, Field.FREE_CLUSTERS, GroupDescriptor.BLOCK_UNINIT),
        INODE(Field.INODE_BITMAP, Field.INODE_BITMAP_CHECKSUM, Field.FREE_INODES, GroupDescriptor.INODE_UNINIT);

        private final Field location;
        private final Field checksum;
        private final Field free;
        private final int uninitialised;

        Kind(Field location, Field checksum, Field free, int uninitialised) {
            this.location = location;
            this.checksum = checksum;
            this.free = free;
            this.uninitialised = uninitialised;
        }
    }

    final int size;
    private final Volume volume;
    private final GroupDescriptor descriptor;
    private final Kind kind;
    private final BitSet used;
    private boolean changed;

    Bitmap(Volume volume, GroupDescriptor descriptor, Kind kind, BitSet used) {
        this.volume = volume;
        this.descriptor = descriptor;
        this.kind = kind;
        this.used = used;
        size = kind == Kind.BLOCK ? volume.geometry.clustersIn(descriptor.group) : volume.geometry.inodesPerGroup();
        used.clear(size, 8 * volume.blockBytes);
    }

    /**
     * Reads a bitmap, and makes sure that it can be trusted: allocating from a wrong one would overwrite files.
     *
     * @param fixed the bits that must be set, and are the only ones in a bitmap that was never written
     */
    static Bitmap read(Volume volume, GroupDescriptor descriptor, Kind kind, BitSet fixed) throws IOException {
        String name = kind == Kind.BLOCK ? "block bitmap" : "inode bitmap";
        Bitmap bitmap;
        if (descriptor.has(kind.uninitialised)) {
            bitmap = new Bitmap(volume, descriptor, kind, (BitSet) fixed.clone());
        } else {
            ByteBuffer raw = volume.device.read(descriptor.get(kind.location) * volume.blockBytes, volume.blockBytes);
            bitmap = new Bitmap(volume, descriptor, kind, BitSet.valueOf(raw));
            if (volume.checksummed && !Checksum.matches(descriptor.get(kind.checksum), bitmap.checksum(raw))) {
                throw descriptor.mismatch(
                        "checksum of the " + name, descriptor.get(kind.checksum), bitmap.checksum(raw));
            }
        }
        BitSet missing = fixed.get(0, bitmap.size);
        missing.andNot(bitmap.used);
        if (!missing.isEmpty()) {
            throw descriptor.corrupt("bit " + missing.nextSetBit(0) + " of the " + name + " is clear, should be set");
        }
        int free = bitmap.size - bitmap.used.cardinality();
        if (free != descriptor.get(kind.free)) {
            throw descriptor.corrupt(
                    "free count is " + descriptor.get(kind.free) + ", but the " + name + " has " + free);
        }
        return bitmap;
    }

    boolean isUsed(int bit) {
        return used.get(bit);
    }

    /** Returns {@link #size} or more if there is none. */
    int nextFree(int from) {
        return used.nextClearBit(from);
    }

    /** Returns {@link #size} if there is none. */
    int nextUsed(int from) {
        int next = used.nextSetBit(from);
        return next < 0 ? size : next;
    }

    /** Sets or clears a range, and returns how many bits that changed. */
    int mark(int from, int to, boolean inUse) {
        int before = used.get(from, to).cardinality();
        int flipped = inUse ? to - from - before : before;
        used.set(from, to, inUse);
        descriptor.add(kind.free, inUse ? -flipped : flipped);
        changed = true;
        return flipped;
    }

    void flush() throws IOException {
        if (changed) {
            write();
        }
    }

    void write() throws IOException {
        BitSet padded = (BitSet) used.clone();
        padded.set(size, 8 * volume.blockBytes);
        ByteBuffer raw = LittleEndian.allocate(volume.blockBytes).put(0, padded.toByteArray());
        if (volume.checksummed) {
            descriptor.set(kind.checksum, checksum(raw));
        }
        descriptor.setFlag(kind.uninitialised, false);
        volume.device.write(descriptor.get(kind.location) * volume.blockBytes, raw);
        changed = false;
    }

    private long checksum(ByteBuffer raw) {
        int bits = kind == Kind.BLOCK ? volume.geometry.clustersPerGroup() : size;
        return descriptor.narrow(Crc.crc32c(volume.checksumSeed, raw, 0, bits / 8));
    }
}
