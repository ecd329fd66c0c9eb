package org.platterfs.core;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** One file, for as long as it is used or cached. It outlasts the driver's node, which it finds again when it must. */
final class Vnode {
    final MountedFilesystem filesystem;
    final FileType type;

    /** The driver's node, or null until it has been found again. */
    volatile @Nullable Node bound;

    /** Whether the key may have come to mean another file, so that only the name can be trusted. */
    volatile boolean doubtful;

    /** The transaction in which the file got its key, if this vnode is known to date from then; or else -1. */
    long bornInEpoch = -1;

    /** Of a directory: the name under which it was listed. It must not turn up under a second one. */
    volatile @Nullable String listedAs;

    private final int hash = ThreadLocalRandom.current().nextInt();
    private volatile Identity identity;
    private volatile State state = State.LINKED;
    private @Nullable Saved saved;
    private volatile int version;
    private volatile @Nullable Attachments attachments;
    private int opens;
    private int writers;
    private int imageUses;

    enum State {
        LINKED,
        /** It has no name, and is still open. */
        ORPHAN,
        DELETED,
        /** It was lost in a rollback. */
        STALE
    }

    /** How to find the node. A file with several names has the one that it was last reached by. */
    record Identity(NodeKey key, @Nullable Vnode parent, String name) {}

    private record Saved(long epoch, Identity identity, State state) {}

    record MountPoint(Mount parent, String foldedName) {}

    /** What few vnodes have. */
    static final class Attachments {
        final Map<MountPoint, Mount> mounts = new ConcurrentHashMap<>();
        final Set<VfsListing> listings = ConcurrentHashMap.newKeySet();
        final List<DirectoryWatcher> watchers = new CopyOnWriteArrayList<>();
        final RangeLocks locks = new RangeLocks();
        final Object appends = new Object();
    }

    Vnode(MountedFilesystem filesystem, FileType type, Identity identity) {
        this.filesystem = filesystem;
        this.type = type;
        this.identity = identity;
    }

    /** Returns the driver's node. The caller holds the lock, and the filesystem is open. */
    Node node() throws IOException {
        Node node = bound;
        return node != null ? node : filesystem.vnodes.rebind(this);
    }

    DirectoryNode directory() throws IOException {
        return (DirectoryNode) node();
    }

    Stat stat() throws IOException {
        return filesystem.read(() -> node().stat()).onVolume(filesystem.id);
    }

    Stat statAsFound() throws IOException {
        return filesystem.read(() -> node().statAsFound()).onVolume(filesystem.id);
    }

    /** Returns a number to find it by in a table. The JVM is slower to give an object's own. */
    int hash() {
        return hash;
    }

    void setIdentity(Identity next) {
        identity = next;
    }

    NodeKey key() {
        return identity.key();
    }

    @Nullable
    Vnode parent() {
        return identity.parent();
    }

    String name() {
        return identity.name();
    }

    boolean isWithin(Vnode directory) {
        for (Vnode at = this; at != null; at = at.parent()) {
            if (at == directory) {
                return true;
            }
        }
        return false;
    }

    State state() {
        return state;
    }

    void end(State last) {
        state = last;
        bound = null;
    }

    /** Keeps its identity and state as they were at the last commit. */
    void saveForRollback(long epoch) {
        if (saved == null || saved.epoch() != epoch) {
            saved = new Saved(epoch, identity, state);
        }
    }

    /** Returns whether it has been an orphan since before the current transaction. */
    boolean isCommittedOrphan(long epoch) {
        return (saved != null && saved.epoch() == epoch ? saved.state() : state) == State.ORPHAN
                && bornInEpoch != epoch;
    }

    synchronized void rollBack(long epoch) {
        if (bornInEpoch == epoch) {
            end(State.STALE);
        } else if (saved != null && saved.epoch() == epoch) {
            identity = saved.identity();
            state = saved.state();
        }
        saved = null;
        listedAs = null;
        doubtful = state == State.LINKED;
    }

    /** Of a directory: counts up whenever an entry changes, which outdates all its cached names. */
    int version() {
        return version;
    }

    synchronized void entriesChanged() {
        version = version + 1;
    }

    @Nullable
    Attachments attachmentsIfAny() {
        return attachments;
    }

    synchronized Attachments attachments() {
        Attachments now = attachments;
        if (now == null) {
            now = new Attachments();
            attachments = now;
        }
        return now;
    }

    boolean hasMounts() {
        Attachments now = attachments;
        return now != null && !now.mounts.isEmpty();
    }

    /** Tells those who watch this directory. */
    void announce(DirectoryWatcher.Change change, String name) {
        Attachments now = attachments;
        if (now != null) {
            now.watchers.forEach(watcher -> watcher.changed(change, name));
        }
    }

    void announceModified() {
        Identity now = identity;
        if (now.parent() != null && state == State.LINKED) {
            now.parent().announce(DirectoryWatcher.Change.MODIFIED, now.name());
        }
    }

    /**
     * Counts an open file.
     *
     * @param asDevice whether it is the file of an image, which alone may write to that
     */
    synchronized void opened(boolean writing, boolean asDevice) throws IOException {
        if (state != State.LINKED) {
            throw new NoSuchFileException(null);
        }
        if (writing && !asDevice) {
            requireNoImage();
            writers++;
        }
        opens++;
    }

    /** Counts a close, and returns whether the file is now to be deleted. */
    synchronized boolean closed(boolean writing, boolean asDevice) {
        writers -= writing && !asDevice ? 1 : 0;
        return --opens == 0 && state == State.ORPHAN;
    }

    /** Says that it has lost its last name, and returns whether it lives on because it is open. */
    synchronized boolean unlinked() {
        state = opens > 0 ? State.ORPHAN : State.DELETED;
        return opens > 0;
    }

    synchronized void useAsImage() throws VfsException {
        if (writers > 0) {
            throw new VfsException(Fault.BUSY, "it is open for writing");
        }
        imageUses++;
    }

    synchronized void releaseAsImage() {
        imageUses--;
    }

    synchronized void requireNoImage() throws VfsException {
        if (imageUses > 0) {
            throw new VfsException(Fault.BUSY, "it is a mounted image");
        }
    }
}
