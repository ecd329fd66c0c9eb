package org.platterfs.core;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The key that a listing gave with a name. Until the directory changes, it saves the look-up. */
final class ListedEntry {
    private final Vnode directory;
    private final String name;
    private final NodeKey key;
    private final long stamp;
    private volatile @Nullable Vnode resolved;

    ListedEntry(Vnode directory, String name, NodeKey key, long stamp) {
        this.directory = directory;
        this.name = name;
        this.key = key;
        this.stamp = stamp;
    }

    /** Returns the entry's vnode, or null if the name has to be looked up after all. */
    @Nullable
    Vnode resolve(Vnode reached) throws IOException {
        if (reached != directory || NameCache.stamp(directory) != stamp) {
            return null;
        }
        Vnode known = resolved;
        if (known == null) {
            known = directory.filesystem.read(this::load);
            resolved = known;
        }
        return known;
    }

    private @Nullable Vnode load() throws IOException {
        MountedFilesystem filesystem = directory.filesystem;
        if (NameCache.stamp(directory) != stamp) {
            return null;
        }
        Vnode cached = filesystem.vnodes.bound(key);
        Node node = cached != null ? cached.node() : filesystem.filesystem().node(key);
        if (node == null) {
            return null;
        }
        Vnode vnode = filesystem.vnodes.intern(node, directory, name);
        if (vnode.type == FileType.DIRECTORY) {
            // A few directories that are each listed twice would make a tree without end.
            String earlier = vnode.listedAs;
            if (earlier != null && !earlier.equals(name)) {
                throw new CorruptException("the directory " + earlier + " is listed as " + name + " too");
            }
            vnode.listedAs = name;
            filesystem.domain.core.names.put(directory, name, vnode, stamp, true);
        }
        return vnode;
    }
}
