package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The vnodes of one filesystem, by key. It holds them weakly: open files, mounts and the name cache keep them alive. */
final class VnodeTable {
    private final MountedFilesystem filesystem;
    private final Map<NodeKey, Entry> byKey = new ConcurrentHashMap<>();
    private final ReferenceQueue<Vnode> collected = new ReferenceQueue<>();
    private final VacatedKeys vacated = new VacatedKeys();

    private static final class Entry extends WeakReference<Vnode> {
        final NodeKey key;

        Entry(Vnode vnode, ReferenceQueue<Vnode> queue) {
            super(vnode, queue);
            this.key = vnode.key();
        }
    }

    VnodeTable(MountedFilesystem filesystem) {
        this.filesystem = filesystem;
    }

    /** Returns the vnode for a node that a directory has under a name. */
    Vnode intern(Node node, Vnode directory, String name) throws IOException {
        NodeKey key = node.key();
        while (true) {
            Entry entry = byKey.get(key);
            Vnode known = entry == null ? null : entry.get();
            if (known != null && isStill(known, node, directory, name)) {
                reached(known, node, directory, name);
                return known;
            }
            Vnode fresh = new Vnode(filesystem, node.type(), new Vnode.Identity(key, directory, name));
            fresh.bound = node;
            if (vacated.mayContain(key)) {
                fresh.bornInEpoch = filesystem.domain.transaction.epoch();
            }
            Entry next = new Entry(fresh, collected);
            if (entry == null ? byKey.putIfAbsent(key, next) == null : byKey.replace(key, entry, next)) {
                expunge();
                return fresh;
            }
        }
    }

    /** Returns the vnode that is bound under a key, or null. */
    @Nullable
    Vnode bound(NodeKey key) {
        Entry entry = byKey.get(key);
        Vnode known = entry == null ? null : entry.get();
        return known == null || known.bound == null ? null : known;
    }

    private boolean isStill(Vnode known, Node node, Vnode directory, String name) throws IOException {
        if (known.type != node.type() || known.state() != Vnode.State.LINKED) {
            return false;
        }
        if (known.bound == null
                && known.doubtful
                && !(known.parent() == directory && known.name().equals(name))) {
            try {
                rebind(known);
            } catch (VfsException e) {
                if (e.fault() != Fault.STALE) {
                    throw e;
                }
                return false;
            }
        }
        return true;
    }

    private void reached(Vnode known, Node node, Vnode directory, String name) throws IOException {
        Node bound = bind(known, node);
        boolean moved = known.parent() != directory;
        if (moved && known.type == FileType.DIRECTORY) {
            if (!filesystem.changesByItself()) {
                throw new CorruptException("the directory " + name + " is also an entry of another directory");
            } else if (directory.isWithin(known)) {
                throw new FileSystemLoopException(null);
            }
        }
        if (bound != node && filesystem.changesByItself()) {
            bound.refresh(node);
        }
        if (moved
                || (!known.name().equals(name) && (known.type != FileType.DIRECTORY || filesystem.changesByItself()))) {
            known.setIdentity(new Vnode.Identity(known.key(), directory, name));
        }
    }

    private static Node bind(Vnode vnode, Node node) {
        synchronized (vnode) {
            Node bound = vnode.bound;
            if (bound == null) {
                vnode.doubtful = false;
                vnode.bound = node;
                return node;
            }
            return bound;
        }
    }

    /** Finds a vnode's node again after the filesystem was reopened: by key if it can, and otherwise by name. */
    Node rebind(Vnode vnode) throws IOException {
        Deque<Vnode> byName = new ArrayDeque<>();
        Vnode at = vnode;
        Node node = at.bound;
        while (node == null) {
            if (at.state() == Vnode.State.DELETED) {
                // A file with several names outlives the directory in which it was last seen.
                throw at == vnode ? new NoSuchFileException(null) : new VfsException(Fault.STALE);
            }
            boolean trusted = at.state() != Vnode.State.STALE && !at.doubtful;
            node = trusted ? filesystem.filesystem().node(at.key()) : null;
            if (node != null) {
                node = accept(at, node);
            } else if (at.state() == Vnode.State.LINKED && at.parent() != null) {
                byName.push(at);
                at = requireNonNull(at.parent());
                node = at.bound;
            } else {
                throw new VfsException(Fault.STALE);
            }
        }
        for (Vnode child : byName) {
            node = accept(child, ((DirectoryNode) node).lookup(child.name()));
        }
        return node;
    }

    private Node accept(Vnode vnode, @Nullable Node node) throws VfsException {
        if (node == null || node.type() != vnode.type || !node.key().equals(vnode.key())) {
            vnode.end(Vnode.State.STALE);
            throw new VfsException(Fault.STALE);
        }
        return bind(vnode, node);
    }

    /** Gives every vnode the key that another driver for the same format has for it. Parents come first. */
    void adoptKeys() throws IOException {
        List<Vnode> vnodes = all();
        byKey.clear();
        Deque<Vnode> chain = new ArrayDeque<>();
        for (Vnode vnode : vnodes) {
            for (Vnode at = vnode;
                    at != null && at.bound == null && at.state() == Vnode.State.LINKED;
                    at = at.parent()) {
                chain.push(at);
            }
            while (!chain.isEmpty()) {
                Vnode next = chain.pop();
                Vnode parent = next.parent();
                Node node = parent != null && parent.bound instanceof DirectoryNode directory
                        ? directory.lookup(next.name())
                        : null;
                if (node == null || node.type() != next.type) {
                    next.end(Vnode.State.STALE);
                } else {
                    next.setIdentity(new Vnode.Identity(node.key(), parent, next.name()));
                    bind(next, node);
                    put(next);
                }
            }
        }
    }

    void put(Vnode vnode) {
        byKey.put(vnode.key(), new Entry(vnode, collected));
    }

    void remove(Vnode vnode) {
        Entry entry = byKey.get(vnode.key());
        if (entry != null && entry.refersTo(vnode)) {
            byKey.remove(vnode.key(), entry);
        }
    }

    /** Removes the vnode of a file that gives up its key, which another may take. */
    void vacate(Vnode vnode) {
        remove(vnode);
        if (filesystem.canRollBack()) {
            vacated.add(vnode.key());
        }
    }

    void committed() {
        vacated.clear();
    }

    List<Vnode> all() {
        List<Vnode> vnodes = new ArrayList<>();
        for (Entry entry : byKey.values()) {
            Vnode vnode = entry.get();
            if (vnode != null) {
                vnodes.add(vnode);
            }
        }
        return vnodes;
    }

    /** Puts the vnodes back as they were at the last commit. */
    void rollBack(long epoch, Collection<Vnode> orphans) {
        List<Vnode> vnodes = all();
        vnodes.addAll(orphans);
        byKey.clear();
        vacated.clear();
        for (Vnode vnode : vnodes) {
            vnode.rollBack(epoch);
            if (vnode.state() == Vnode.State.LINKED) {
                put(vnode);
            }
        }
    }

    private void expunge() {
        while (collected.poll() instanceof Entry entry) {
            byKey.remove(entry.key, entry);
        }
    }
}
