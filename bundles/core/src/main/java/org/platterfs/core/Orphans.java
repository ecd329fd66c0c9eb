package org.platterfs.core;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of one filesystem that have lost their last name while they are open. */
final class Orphans {
    private static final Logger LOG = LoggerFactory.getLogger(Orphans.class);

    private final MountedFilesystem filesystem;
    private final Set<Vnode> all = ConcurrentHashMap.newKeySet();
    private final Set<Vnode> deferred = ConcurrentHashMap.newKeySet();

    Orphans(MountedFilesystem filesystem) {
        this.filesystem = filesystem;
    }

    Set<Vnode> all() {
        return all;
    }

    /** Deletes a file that has just lost its last name, or keeps it until it is closed. */
    void lostLastName(Vnode vnode, Node node) throws IOException {
        vnode.saveForRollback(filesystem.domain.transaction.epoch());
        filesystem.vnodes.vacate(vnode);
        if (vnode.unlinked()) {
            all.add(vnode);
            node.orphan();
        } else {
            vnode.end(Vnode.State.DELETED);
            node.delete();
            vnode.announce(DirectoryWatcher.Change.GONE, "");
        }
    }

    /** Deletes an orphan that has been closed. */
    void reap(Vnode vnode) throws IOException {
        Transaction transaction = filesystem.domain.transaction;
        filesystem.domain.exclusively(() -> {
            if (transaction.isOwned() && vnode.isCommittedOrphan(transaction.epoch())) {
                // A rollback would bring its blocks back, with nobody left to free them.
                deferred.add(vnode);
            } else if (all.contains(vnode) && !transaction.isReadOnly()) {
                filesystem.change(null, filesystem::ensureOpen, false, (Call.Action) () -> delete(vnode));
            }
        });
    }

    private void delete(Vnode vnode) throws IOException {
        try {
            if (vnode.state() == Vnode.State.ORPHAN && (vnode.bound != null || !filesystem.changesByItself())) {
                vnode.node().delete();
            }
        } finally {
            all.remove(vnode);
            vnode.end(Vnode.State.DELETED);
        }
    }

    /** Deletes every orphan, since the filesystem is being unmounted under those that are open. */
    void reapAll() {
        deferred.addAll(all);
        reapDeferred();
    }

    /** Deletes the orphans that were closed while a session owned the transaction. */
    void reapDeferred() {
        for (Vnode vnode : List.copyOf(deferred)) {
            deferred.remove(vnode);
            try {
                reap(vnode);
            } catch (IOException e) {
                LOG.warn("an unlinked file was not freed: {}", VfsException.describe(e));
            }
        }
    }

    /** Asks again for their keys, which some formats change with the content. */
    void refreshKeys() {
        for (Vnode vnode : all) {
            Node node = vnode.bound;
            if (node != null) {
                vnode.saveForRollback(filesystem.domain.transaction.epoch());
                vnode.setIdentity(new Vnode.Identity(node.key(), vnode.parent(), vnode.name()));
            }
        }
    }

    /** Forgets those that a rollback gave their name back to, or took away altogether. */
    void dropRolledBack() {
        all.removeIf(vnode -> vnode.state() != Vnode.State.ORPHAN);
    }

    Set<NodeKey> keys() {
        return all.stream().map(Vnode::key).collect(Collectors.toUnmodifiableSet());
    }
}
