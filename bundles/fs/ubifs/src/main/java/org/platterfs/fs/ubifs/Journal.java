package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;

/**
 * What changed since the last commit, replayed in memory to lie over the index. A deleted inode needs no record: no name
 * leads to it, and its number is not used again.
 */
final class Journal {
    private static final int TRUNCATED_INODE = 24;
    private static final int NEW_SIZE = 48;
    private static final int MAX_NODES = 500_000;

    /** Each comes with two inodes, so these fill a journal of over 32 MiB. */
    private static final int MAX_NAMES = 100_000;

    private final NavigableMap<Long, Nodes.Place> inodesAndData = new TreeMap<>();
    private final NavigableMap<Long, Map<String, Entry>> entries = new TreeMap<>();
    private final Map<Long, Long> keptBlocks = new HashMap<>();
    private final Map<Long, Long> dataEnds = new HashMap<>();

    private int names;

    private record Change(long sequence, Runnable apply) {}

    Journal(Nodes nodes, Superblock superblock, Master master) throws IOException {
        List<Change> changes = new ArrayList<>();
        for (Log.Bud bud : Log.buds(nodes, superblock, master)) {
            List<BlockScan.Found> scanned = BlockScan.of(nodes, superblock, bud.block(), bud.offset());
            for (BlockScan.Found found : bud.moved() ? scanned : BlockScan.wholeGroups(scanned)) {
                if (found.type() != Nodes.AUTHENTICATION) {
                    changes.add(new Change(found.sequence(), change(found)));
                }
            }
            if (changes.size() > MAX_NODES) {
                throw new UnsupportedFeatureException("UBIFS: a journal of more than 500,000 nodes");
            }
        }
        changes.sort(Comparator.comparingLong(Change::sequence));
        changes.forEach(change -> change.apply().run());
    }

    private Runnable change(BlockScan.Found found) throws IOException {
        ByteBuffer node = found.node();
        Nodes.Place place = found.place();
        if (found.type() == Nodes.TRUNCATION) {
            long inode = u32(node, TRUNCATED_INODE);
            long size = CorruptException.requireRange(
                    "UBIFS: the size after a truncation", node.getLong(NEW_SIZE), 0, DataBlocks.MAX_FILE_BYTES);
            return () -> truncate(inode, size);
        } else if (found.type() > Nodes.XATTR_ENTRY || Keys.type(Keys.read(node, Nodes.KEY)) != found.type()) {
            throw place.damaged("a node of type " + found.type() + " with this key does not belong in the journal");
        }
        long key = Keys.read(node, Nodes.KEY);
        if (found.type() == Nodes.INODE) {
            return () -> inodesAndData.put(key, place);
        } else if (found.type() == Nodes.DATA) {
            long end = (long) Keys.value(key) * DataBlocks.BYTES + DataBlocks.plainBytes(node, place);
            return () -> {
                inodesAndData.put(key, place);
                dataEnds.merge(Keys.inode(key), end, Math::max);
            };
        }
        if (++names > MAX_NAMES) {
            throw new UnsupportedFeatureException("UBIFS: a journal of more than 100,000 names");
        }
        Entry entry = Entry.parse(node, place);
        return () ->
                entries.computeIfAbsent(key, unused -> new LinkedHashMap<>(2)).put(entry.name(), entry);
    }

    private void truncate(long inode, long size) {
        long kept = (size + DataBlocks.BYTES - 1) / DataBlocks.BYTES;
        if (kept <= Keys.MAX_VALUE) {
            inodesAndData
                    .subMap(Keys.of(inode, Nodes.DATA, kept), true, Keys.of(inode, Nodes.DATA, Keys.MAX_VALUE), true)
                    .clear();
        }
        keptBlocks.merge(inode, kept, Math::min);
        dataEnds.put(inode, size);
    }

    /** Returns the first inode or data node between two keys, inclusive. */
    Index.@Nullable Leaf first(long from, long to) {
        Map.Entry<Long, Nodes.Place> found = inodesAndData.ceilingEntry(from);
        return found == null || found.getKey() > to ? null : new Index.Leaf(found.getKey(), found.getValue());
    }

    /** Returns the entries between two keys, inclusive, by key and name. Deletions are among them. */
    NavigableMap<Long, Map<String, Entry>> entries(long from, long to) {
        return entries.subMap(from, true, to, true);
    }

    /** Returns how many of a file's blocks in the index no truncation has removed. */
    long keptBlocks(long inode) {
        return keptBlocks.getOrDefault(inode, Long.MAX_VALUE);
    }

    /** Returns how far a file's data reaches. An append writes its data before the new size. */
    long dataEnd(long inode) {
        return dataEnds.getOrDefault(inode, 0L);
    }
}
