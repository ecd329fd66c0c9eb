package org.platterfs.block.qcow2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.support.codecs.Codec;
import org.platterfs.support.disks.Growth;

/**
 * The header, with its extensions.
 *
 * @param backingFormat as QEMU names it, or null if the image does not say
 */
record Header(
        int version,
        int clusterBits,
        long size,
        long l1Offset,
        int l1Entries,
        long snapshotsOffset,
        long snapshots,
        long refcountTableOffset,
        long refcountTableClusters,
        int refcountOrder,
        long incompatible,
        long autoclear,
        Codec codec,
        @Nullable String backingFile,
        @Nullable String backingFormat) {

    static final int REFCOUNT_TABLE_OFFSET = 48;
    static final int AUTOCLEAR_FEATURES = 88;

    private static final int MAGIC = 0x514649FB;
    private static final int VERSION = 4;
    private static final int BACKING_FILE_OFFSET = 8;
    private static final int BACKING_FILE_SIZE = 16;
    private static final int CLUSTER_BITS = 20;
    private static final int SIZE = 24;
    private static final int CRYPT_METHOD = 32;
    private static final int L1_SIZE = 36;
    private static final int L1_TABLE_OFFSET = 40;
    private static final int REFCOUNT_TABLE_CLUSTERS = 56;
    private static final int NB_SNAPSHOTS = 60;
    private static final int SNAPSHOTS_OFFSET = 64;
    private static final int INCOMPATIBLE_FEATURES = 72;
    private static final int REFCOUNT_ORDER = 96;
    private static final int HEADER_LENGTH = 100;
    private static final int COMPRESSION_TYPE = 104;
    private static final int V2_BYTES = 72;
    private static final int V3_BYTES = 104;
    private static final int BACKING_FORMAT_EXTENSION = 0xE2792ACA;

    private static final long DIRTY = 1;
    private static final long CORRUPT = 2;
    private static final long EXTERNAL_DATA_FILE = 4;
    private static final long EXTENDED_L2 = 16;
    private static final long KNOWN_INCOMPATIBLE = 31;
    private static final long AUTOCLEAR_BITMAPS = 1;

    /** QEMU's limit, which is 32 MiB of entries. */
    static final long MAX_L1_ENTRIES = 1 << 22;

    static ByteBuffer bigEndian(Device file, long offset, int length) throws IOException {
        return file.read(offset, length).order(ByteOrder.BIG_ENDIAN);
    }

    static boolean isOn(Device file) throws IOException {
        return file.size() >= 8 && bigEndian(file, 0, 4).getInt() == MAGIC;
    }

    static Header read(Device file) throws IOException {
        ByteBuffer fields = bigEndian(file, 0, V3_BYTES + 1);
        int version = fields.getInt(VERSION);
        if (version != 2 && version != 3) {
            throw new UnsupportedFeatureException("qcow version " + version);
        }
        int clusterBits =
                (int) CorruptException.requireRange("qcow2: cluster_bits", fields.getInt(CLUSTER_BITS), 9, 21);
        int length = version == 2
                ? V2_BYTES
                : (int) CorruptException.requireRange(
                        "qcow2: header_length", fields.getInt(HEADER_LENGTH), V3_BYTES, 1 << clusterBits);
        long incompatible = version == 2 ? 0 : fields.getLong(INCOMPATIBLE_FEATURES);
        refuseUnknown(fields, incompatible);
        String backingFile = backingFile(file, fields);
        long extensionsEnd = backingFile == null
                ? 1 << clusterBits
                : Math.min(1 << clusterBits, fields.getLong(BACKING_FILE_OFFSET));
        Header header = new Header(
                version,
                clusterBits,
                CorruptException.requireRange("qcow2: size", fields.getLong(SIZE), 0, 1L << 62),
                fields.getLong(L1_TABLE_OFFSET),
                fields.getInt(L1_SIZE),
                fields.getLong(SNAPSHOTS_OFFSET),
                Integer.toUnsignedLong(fields.getInt(NB_SNAPSHOTS)),
                fields.getLong(REFCOUNT_TABLE_OFFSET),
                Integer.toUnsignedLong(fields.getInt(REFCOUNT_TABLE_CLUSTERS)),
                version == 2
                        ? 4
                        : (int) CorruptException.requireRange(
                                "qcow2: refcount_order", fields.getInt(REFCOUNT_ORDER), 0, 6),
                incompatible,
                version == 2 ? 0 : fields.getLong(AUTOCLEAR_FEATURES),
                codec(length > COMPRESSION_TYPE ? fields.get(COMPRESSION_TYPE) : 0),
                backingFile,
                backingFile == null ? null : backingFormat(file, length, extensionsEnd));
        CorruptException.requireRange(
                "qcow2: l1_size",
                header.l1Entries,
                (header.size + header.bytesPerL2() - 1) / header.bytesPerL2(),
                MAX_L1_ENTRIES);
        if (header.size > 0) {
            header.requireCluster("the L1 table", header.l1Offset);
        }
        if (header.hasSubclusters()) {
            CorruptException.requireRange("qcow2: cluster_bits with subclusters", clusterBits, 14, 21);
        }
        return header;
    }

    private static void refuseUnknown(ByteBuffer fields, long incompatible) throws UnsupportedFeatureException {
        if (fields.getInt(CRYPT_METHOD) != 0) {
            throw new UnsupportedFeatureException("qcow2: encryption");
        } else if ((incompatible & EXTERNAL_DATA_FILE) != 0) {
            throw new UnsupportedFeatureException("qcow2: external data file");
        } else if ((incompatible & ~KNOWN_INCOMPATIBLE) != 0) {
            throw new UnsupportedFeatureException("qcow2: incompatible feature bit "
                    + Long.numberOfTrailingZeros(incompatible & ~KNOWN_INCOMPATIBLE));
        }
    }

    private static Codec codec(int type) throws UnsupportedFeatureException {
        return switch (type) {
            case 0 -> Codec.DEFLATE;
            case 1 -> Codec.ZSTD;
            default -> throw new UnsupportedFeatureException("qcow2: compression type " + type);
        };
    }

    private static @Nullable String backingFile(Device file, ByteBuffer fields) throws IOException {
        long offset = fields.getLong(BACKING_FILE_OFFSET);
        if (offset == 0 || fields.getInt(BACKING_FILE_SIZE) == 0) {
            return null;
        }
        int length = (int)
                CorruptException.requireRange("qcow2: backing_file_size", fields.getInt(BACKING_FILE_SIZE), 1, 1023);
        return Names.decode(file.read(offset, length), 0, length);
    }

    private static @Nullable String backingFormat(Device file, long start, long end) throws IOException {
        long at = start;
        while (at + 8 <= end) {
            ByteBuffer extension = bigEndian(file, at, 8);
            if (extension.getInt(0) == 0) {
                break;
            }
            int length = (int) CorruptException.requireRange(
                    "qcow2: the length of a header extension", extension.getInt(4), 0, end - at - 8);
            if (extension.getInt(0) == BACKING_FORMAT_EXTENSION) {
                return Names.decode(file.read(at + 8, length), 0, length);
            }
            at += 8 + Growth.roundUp(length, 8);
        }
        return null;
    }

    /** Makes an empty image with clusters of 64 KiB: the header, the refcount table, its first block, and the L1 table. */
    static void create(Device file, long size) throws IOException {
        int bits = 16;
        long cluster = 1L << bits;
        long l1Entries = (size + (cluster * cluster / 8) - 1) / (cluster * cluster / 8);
        if (l1Entries > MAX_L1_ENTRIES) {
            throw new VfsException(Fault.TOO_LARGE, "a qcow2 disk has at most 2 PiB");
        }
        int clusters = 3 + (int) (Growth.roundUp(l1Entries * 8, cluster) / cluster);
        file.resize(clusters * cluster);
        ByteBuffer fields = ByteBuffer.allocate(V3_BYTES)
                .putInt(0, MAGIC)
                .putInt(VERSION, 3)
                .putInt(CLUSTER_BITS, bits);
        fields.putLong(SIZE, size)
                .putInt(L1_SIZE, (int) l1Entries)
                .putLong(L1_TABLE_OFFSET, l1Entries == 0 ? 0 : 3 * cluster);
        fields.putLong(REFCOUNT_TABLE_OFFSET, cluster).putInt(REFCOUNT_TABLE_CLUSTERS, 1);
        file.write(0, fields.putInt(REFCOUNT_ORDER, 4).putInt(HEADER_LENGTH, V3_BYTES));
        file.write(cluster, ByteBuffer.allocate(8).putLong(0, 2 * cluster));
        ByteBuffer refcounts = ByteBuffer.allocate(2 * clusters);
        while (refcounts.hasRemaining()) {
            refcounts.putShort((short) 1);
        }
        file.write(2 * cluster, refcounts.flip());
    }

    int clusterBytes() {
        return 1 << clusterBits;
    }

    boolean hasSubclusters() {
        return (incompatible & EXTENDED_L2) != 0;
    }

    int l2EntryBytes() {
        return hasSubclusters() ? 16 : 8;
    }

    /** Returns how much of the disk one L2 table maps. */
    long bytesPerL2() {
        return (long) clusterBytes() / l2EntryBytes() * clusterBytes();
    }

    /** Returns an offset, having checked that it is the start of a cluster other than the header's. */
    long requireCluster(String what, long offset) throws CorruptException {
        if (offset <= 0 || offset % clusterBytes() != 0) {
            throw new CorruptException(
                    "qcow2: " + what + " is at byte " + offset + ", should be at a multiple of " + clusterBytes());
        }
        return offset;
    }

    boolean isMarkedCorrupt() {
        return (incompatible & CORRUPT) != 0;
    }

    @Nullable
    String whyReadOnly() {
        if ((incompatible & (DIRTY | CORRUPT)) != 0) {
            return "it is marked " + (isMarkedCorrupt() ? "corrupt" : "dirty") + "; run qemu-img check -r all";
        }
        return (autoclear & AUTOCLEAR_BITMAPS) != 0
                ? "it has persistent dirty bitmaps, which would miss the changes"
                : null;
    }
}
