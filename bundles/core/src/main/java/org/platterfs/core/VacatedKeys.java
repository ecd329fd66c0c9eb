package org.platterfs.core;

import java.util.HashSet;
import java.util.Set;
import org.platterfs.spi.fs.NodeKey;

/**
 * The keys that files have given up in the running transaction. A file that is found under one afterwards is another file,
 * and must not be taken for the old one after a rollback. It changes under the exclusive lock.
 */
final class VacatedKeys {
    private static final int MAX_KEYS = 65_536;

    private Set<NodeKey> keys = new HashSet<>();

    void add(NodeKey key) {
        if (!isFull()) {
            keys.add(key);
        }
    }

    /** Once it is full, this holds for every key: an open file that turns stale needlessly does less harm than a wrong one. */
    boolean mayContain(NodeKey key) {
        return isFull() || keys.contains(key);
    }

    private boolean isFull() {
        return keys.size() == MAX_KEYS;
    }

    void clear() {
        keys = new HashSet<>();
    }
}
