package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u16;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.DriverContext;

/** The B+ tree of all that was committed. Names whose hashes collide share a key. */
final class Index {
    private static final int CHILD_CNT = 24;
    private static final int LEVEL = 26;
    private static final int BRANCHES = 28;
    private static final int BRANCH_KEY = 12;
    private static final int MIN_BRANCH_BYTES = 20;
    private static final int MAX_LEVELS = 64;
    private static final int MAX_EQUAL_KEYS = 1 << 17;

    private final Nodes nodes;
    private final Nodes.Place root;
    private final BoundedCache<Nodes.Place, Branches> cache;

    record Leaf(long key, Nodes.Place place) {}

    /** An index node. In an authenticated filesystem each branch also has a hash. */
    private record Branches(ByteBuffer node, int level, int count, int stride) {
        long key(int index) {
            return Keys.read(node, BRANCHES + index * stride + BRANCH_KEY);
        }

        Nodes.Place place(int index) {
            return Nodes.Place.at(node, BRANCHES + index * stride);
        }
    }

    Index(Nodes nodes, Nodes.Place root, DriverContext context) {
        this.nodes = nodes;
        this.root = root;
        cache = context.newCache(4096);
    }

    /** Starts on the leaves whose keys lie between two, inclusive. */
    Cursor range(long first, long last) throws IOException {
        return new Cursor(first, last);
    }

    private Branches load(Nodes.Place place) throws IOException {
        ByteBuffer node = nodes.read(place, Nodes.INDEX);
        int count = u16(node, CHILD_CNT);
        int bytes = node.limit() - BRANCHES;
        if (count == 0 || bytes % count != 0 || bytes / count < MIN_BRANCH_BYTES) {
            throw place.damaged("it cannot hold " + count + " branches");
        }
        return new Branches(node, u16(node, LEVEL), count, bytes / count);
    }

    /** A walk from left to right. After an error it goes on behind the damaged subtree. */
    final class Cursor {
        private final long first;
        private final long last;
        private final Branches[] path;
        private final int[] next;
        private int level;
        private long previous = Long.MIN_VALUE;
        private int repeats;

        private Cursor(long first, long last) throws IOException {
            this.first = first;
            this.last = last;
            Branches top = cache.get(root, Index.this::load);
            if (top.level() >= MAX_LEVELS) {
                throw new UnsupportedFeatureException("UBIFS: an index of more than 64 levels");
            }
            path = new Branches[top.level() + 1];
            next = new int[path.length];
            enter(top);
        }

        private void enter(Branches branches) {
            level = branches.level();
            path[level] = branches;
            // The child before the first one that starts with the key may end with it.
            int index = 0;
            while (index + 1 < branches.count() && branches.key(index + 1) < first) {
                index++;
            }
            next[level] = index;
        }

        @Nullable
        Leaf next() throws IOException {
            while (level < path.length) {
                Branches branches = path[level];
                int index = next[level]++;
                if (index >= branches.count()) {
                    level++;
                } else if (branches.key(index) > last) {
                    level = path.length;
                } else if (level > 0) {
                    Branches child = cache.get(branches.place(index), Index.this::load);
                    if (child.level() != level - 1) {
                        throw branches.place(index)
                                .damaged("its level is " + child.level() + ", should be " + (level - 1));
                    }
                    enter(child);
                } else if (inOrder(branches.key(index)) >= first) {
                    return new Leaf(branches.key(index), branches.place(index));
                }
            }
            return null;
        }

        /** This ends a walk through subtrees that several branches share. */
        private long inOrder(long key) throws CorruptException {
            repeats = key == previous ? repeats + 1 : 0;
            if (key < previous || repeats > MAX_EQUAL_KEYS) {
                level = path.length;
                throw new CorruptException("UBIFS: the index is out of order at inode " + Keys.inode(key));
            }
            previous = key;
            return key;
        }
    }
}
