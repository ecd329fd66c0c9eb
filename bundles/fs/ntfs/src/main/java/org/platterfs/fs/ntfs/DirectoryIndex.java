package org.platterfs.fs.ntfs;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.NodeKey;

/** A directory's $I30 index: a B-tree of names, in the order of their upper case and then of their own units. */
final class DirectoryIndex {
    private static final String NAME = "$I30";
    private static final int MAGIC = 0x58444E49;
    private static final int MAX_DEPTH = 64;

    /** Some twenty million names. */
    private static final int MAX_BLOCKS = 1 << 20;

    private final NtfsFilesystem volume;
    private final MftFile directory;
    private final IndexNode root;
    private final int blockBytes;
    private final @Nullable RunList blocks;

    record BlockKey(long directory, long vcn) {}

    DirectoryIndex(NtfsFilesystem volume, MftFile directory) throws IOException {
        this.volume = volume;
        this.directory = directory;
        ByteBuffer value = directory.require(Attribute.INDEX_ROOT, NAME).value(0x20);
        if (value.getInt(0) != Attribute.FILE_NAME) {
            throw directory.damaged("its index is not one of file names");
        }
        blockBytes = BootSector.powerOfTwo("index block size", value.getInt(8), 512, 65536);
        root = IndexNode.parse(directory, value, 0x10);
        blocks = root.children().isEmpty()
                ? null
                : volume.mft.runs(directory.parts(directory.require(Attribute.INDEX_ALLOCATION, NAME)));
    }

    /** Returns the entry with just this name, or else one that differs in case: that is a neighbour, and so on the way. */
    IndexNode.@Nullable Entry find(String name) throws IOException {
        UpCase upCase = volume.upCase();
        IndexNode.Entry similar = null;
        IndexNode node = root;
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            int low = 0;
            int high = node.entries().size();
            while (low < high) {
                int middle = (low + high) >>> 1;
                IndexNode.Entry entry = node.entries().get(middle);
                int order = upCase.compare(name, entry.name());
                if (order == 0) {
                    similar = entry;
                    order = name.compareTo(entry.name());
                }
                if (order == 0) {
                    return entry;
                } else if (order < 0) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            if (node.children().isEmpty()) {
                return similar;
            }
            node = volume.indexBlocks.get(
                    new BlockKey(directory.base().number(), node.children().get(low)), key -> block(key.vcn()));
        }
        throw directory.damaged("its index is more than " + MAX_DEPTH + " levels deep");
    }

    /** Lists the nodes one by one, so a damaged one costs only what is in and below it. */
    DirectoryCursor list() {
        return new DirectoryCursor() {
            private final Deque<Long> waiting = new ArrayDeque<>(root.children());
            private final Set<Long> seen = new HashSet<>();
            private Iterator<IndexNode.Entry> entries = root.entries().iterator();

            @Override
            public @Nullable DirectoryEntry next() throws IOException {
                while (entries.hasNext() || !waiting.isEmpty()) {
                    if (!entries.hasNext()) {
                        enter(waiting.remove());
                        continue;
                    }
                    IndexNode.Entry entry = entries.next();
                    if (!entry.isDosAlias() && FileRecord.numberOf(entry.reference()) >= Mft.FIRST_USER_RECORD) {
                        // The flags in an entry can be out of date, so only the record tells a link from a file.
                        return new DirectoryEntry(Names.fromUtf16(entry.name()), null, NodeKey.of(entry.reference()));
                    }
                }
                return null;
            }

            private void enter(long vcn) throws IOException {
                if (!seen.add(vcn)) {
                    throw directory.damaged("index block " + vcn + " is in the tree twice");
                }
                if (seen.size() + waiting.size() > MAX_BLOCKS) {
                    throw new UnsupportedFeatureException("NTFS: directory of more than 1,048,576 index blocks");
                }
                IndexNode node = block(vcn);
                entries = node.entries().iterator();
                waiting.addAll(node.children());
            }
        };
    }

    private IndexNode block(long vcn) throws IOException {
        RunList runs = requireNonNull(blocks);
        int clusterBytes = volume.mft.boot.clusterBytes();
        // Blocks that are smaller than a cluster are counted in 512 bytes, whatever the sector size.
        int unit = blockBytes < clusterBytes ? 512 : clusterBytes;
        if (vcn < 0 || vcn >= runs.size() / unit) {
            throw directory.damaged("index block " + vcn + " lies outside its index");
        }
        ByteBuffer block = UpdateSequence.restore(
                runs.copy(vcn * unit, blockBytes, true),
                MAGIC,
                () -> "NTFS: index block " + vcn + " of MFT record "
                        + directory.base().number());
        if (block.getLong(0x10) != vcn) {
            throw directory.damaged("index block " + vcn + " calls itself " + block.getLong(0x10));
        }
        return IndexNode.parse(directory, block, 0x18);
    }
}
