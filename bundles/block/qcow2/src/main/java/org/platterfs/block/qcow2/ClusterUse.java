package org.platterfs.block.qcow2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Growth;

/**
 * The clusters that the tables lead to, found before the first write. Reference counts cannot tell that an entry points at
 * another's cluster or at a table, and a write through it would destroy that.
 */
final class ClusterUse {
    /** Keeps each bitmap within 32 MiB. With the usual clusters, that is a file of 16 TiB. */
    private static final long MAX_CLUSTERS = 1 << 28;
    /** QEMU's limit. */
    private static final long MAX_SNAPSHOTS = 65_536;

    // In an entry of the snapshot table.
    private static final int L1_TABLE_OFFSET = 0;
    private static final int L1_SIZE = 8;
    private static final int ID_STR_SIZE = 12;
    private static final int NAME_SIZE = 14;
    private static final int EXTRA_DATA_SIZE = 36;
    private static final int SNAPSHOT_BYTES = 40;

    private final Device file;
    private final Header header;
    private final long fileClusters;
    private final BitSet used = new BitSet();
    /** Of those, the data that snapshots or compressed clusters may share. */
    private final BitSet sharedData = new BitSet();
    /** And the L2 tables that a snapshot may share. */
    private final BitSet sharedTables = new BitSet();

    ClusterUse(Device file, Header header) throws IOException {
        this.file = file;
        this.header = header;
        fileClusters = Growth.roundUp(file.size(), header.clusterBytes()) >> header.clusterBits();
        claim("the header", 0, header.clusterBytes(), null);
        int tableBytes = (int) header.refcountTableClusters() * header.clusterBytes();
        claim("the refcount table", header.refcountTableOffset(), tableBytes, null);
        for (ByteBuffer table = scan(header.refcountTableOffset(), tableBytes); table.hasRemaining(); ) {
            long block = table.getLong();
            if (block != 0) {
                claim(
                        "a refcount block",
                        header.requireCluster("a refcount block", block),
                        header.clusterBytes(),
                        null);
            }
        }
        claimL1(header.l1Offset(), header.l1Entries(), true);
        claimSnapshots();
    }

    private void claimSnapshots() throws IOException {
        long at = header.snapshotsOffset();
        for (long left = CorruptException.requireRange("qcow2: nb_snapshots", header.snapshots(), 0, MAX_SNAPSHOTS);
                left > 0;
                left--) {
            ByteBuffer entry = Header.bigEndian(file, at, SNAPSHOT_BYTES);
            long entries = CorruptException.requireRange(
                    "qcow2: a snapshot's l1_size", entry.getInt(L1_SIZE), 0, Header.MAX_L1_ENTRIES);
            claimL1(entry.getLong(L1_TABLE_OFFSET), (int) entries, false);
            at += Growth.roundUp(
                    SNAPSHOT_BYTES
                            + Integer.toUnsignedLong(entry.getInt(EXTRA_DATA_SIZE))
                            + entry.getChar(ID_STR_SIZE)
                            + entry.getChar(NAME_SIZE),
                    8);
        }
        claim("the snapshot table", header.snapshotsOffset(), at - header.snapshotsOffset(), null);
    }

    /** The flag that says that nothing else refers to a cluster is kept up only in the active tables. */
    private void claimL1(long offset, int entries, boolean active) throws IOException {
        if (entries == 0) {
            return;
        }
        claim("an L1 table", header.requireCluster("an L1 table", offset), 8L * entries, null);
        for (ByteBuffer l1 = scan(offset, 8 * entries); l1.hasRemaining(); ) {
            long entry = l1.getLong();
            long table = entry & L2Entry.OFFSET_MASK;
            boolean own = active && (entry & L2Entry.COPIED) != 0;
            if (table != 0
                    && claim(
                            "an L2 table",
                            header.requireCluster("an L2 table", table),
                            header.clusterBytes(),
                            own ? null : sharedTables)) {
                claimData(scan(table, header.clusterBytes()), active);
            }
        }
    }

    private void claimData(ByteBuffer table, boolean active) throws IOException {
        for (int at = 0; at < table.limit(); at += header.l2EntryBytes()) {
            if (table.getLong(at) == 0) {
                continue;
            }
            L2Entry entry = L2Entry.parse(header, table, at);
            if (entry.isCompressed()) {
                claim(
                        "a compressed cluster",
                        entry.compressedOffset(header),
                        entry.compressedLength(header),
                        sharedData);
            } else if (entry.offset() != 0) {
                claim(
                        "a data cluster",
                        entry.offset(),
                        header.clusterBytes(),
                        active && entry.ownsCluster() ? null : sharedData);
            }
        }
    }

    /**
     * Notes the clusters that a range touches, and returns whether any is new.
     *
     * @param sharers the clusters that it may have in common with others of its kind
     */
    private boolean claim(String what, long offset, long bytes, @Nullable BitSet sharers) throws IOException {
        boolean isNew = false;
        for (long cluster = offset >>> header.clusterBits();
                bytes > 0 && cluster <= (offset + bytes - 1) >>> header.clusterBits();
                cluster++) {
            if (cluster >= fileClusters) {
                throw new CorruptException("qcow2: the file is truncated in " + what + " at byte " + offset);
            } else if (cluster >= MAX_CLUSTERS) {
                throw new UnsupportedFeatureException(
                        "qcow2: writing to a file of more than " + MAX_CLUSTERS + " clusters");
            } else if (!used.get((int) cluster)) {
                isNew = true;
                used.set((int) cluster);
                if (sharers != null) {
                    sharers.set((int) cluster);
                }
            } else if (sharers == null || !sharers.get((int) cluster)) {
                throw new CorruptException("qcow2: " + what + " at byte " + offset
                        + " overlaps another part of the file; run qemu-img check");
            }
        }
        return isNew;
    }

    private ByteBuffer scan(long offset, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        file.read(offset, bytes);
        return bytes.flip();
    }

    /** Checks clusters that the counts give as free. */
    void requireUnused(long offset, long bytes) throws CorruptException {
        for (long at = offset;
                at < offset + bytes && at >> header.clusterBits() < used.length();
                at += header.clusterBytes()) {
            if (used.get((int) (at >> header.clusterBits()))) {
                throw new CorruptException(
                        "qcow2: the cluster at byte " + at + " is in use, but its refcount is 0; run qemu-img check");
            }
        }
    }

    /** Says that a cluster has lost its last reference. */
    void release(long offset) {
        if (offset >> header.clusterBits() < used.length()) {
            used.clear((int) (offset >> header.clusterBits()));
        }
    }
}
