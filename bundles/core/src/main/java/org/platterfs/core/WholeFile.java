package org.platterfs.core;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.Fault;
import org.platterfs.api.NewNode;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.MappedIo;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.Node;

/**
 * A file that is read or made in one call. The lock is held throughout, so it needs no open file, and a new one needs no
 * vnode. Those cost more than the bytes of a small file.
 */
final class WholeFile {
    private final NewNode kind;
    private final ByteBuffer content;
    private final AttributeChange change;
    /** Whether the file got its name, so that a failure leaves a part of it behind. */
    private boolean named;

    WholeFile(int mode, ByteBuffer content, AttributeChange change) {
        this.kind = NewNode.file(mode);
        this.content = content;
        this.change = change;
    }

    static int read(Vnode vnode, ByteBuffer destination) throws IOException {
        VfsFile.requireRegular(vnode);
        return vnode.filesystem.read(() -> {
            Node node = vnode.node();
            if (node instanceof MappedFile file) {
                return Math.max(0, FileContent.read(file, 0, destination));
            }
            try (FileHandle handle = ((DirectFile) node).open(true, false)) {
                return Math.max(0, FileContent.read(handle, 0, destination));
            }
        });
    }

    /** Makes the file, or leaves nothing of it. */
    void create(SessionChanges session, VirtualPath path) throws IOException {
        try {
            if (path.isSlashed()) {
                throw new VfsException(Fault.IS_DIRECTORY);
            }
            Walk.Target target = path.walk(Walk.Purpose.CREATE_WHOLE, false);
            createAt(session, Entries.freePlace(target), target.name());
        } catch (IOException e) {
            IOException failure = Failures.at(path, e);
            if (named) {
                removeUnfinished(path, failure);
            }
            throw failure;
        }
    }

    private void createAt(SessionChanges session, Place parent, String name) throws IOException {
        Vnode directory = parent.vnode();
        Attributes.requireValid(change);
        parent.mount().apply(session, true, () -> {
            Attributes.requireKept(directory.filesystem, kind.type(), change);
            try {
                Entries.changing(directory, directory, (Call.Action)
                        () -> createIn(directory.directory(), name, parent.mount().kind == Mount.Kind.HOST));
            } finally {
                if (named) {
                    directory.announce(DirectoryWatcher.Change.CREATED, name);
                }
            }
            directory.announce(DirectoryWatcher.Change.MODIFIED, name);
        });
    }

    private static void removeUnfinished(VirtualPath path, IOException failure) {
        // An interrupted thread does not wait for a server's answer.
        boolean interrupted = Thread.interrupted();
        try {
            // It is gone already if the failure rolled an image back.
            if (path.walk(false).found() != null) {
                path.delete();
            }
        } catch (IOException left) {
            failure.addSuppressed(left);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void createIn(DirectoryNode directory, String name, boolean refusesTakenName) throws IOException {
        if (!refusesTakenName && directory.lookup(name) != null) {
            throw new FileAlreadyExistsException(null);
        } else if (directory.createWhole(name, kind, content, change)) {
            named = true;
            return;
        }
        Node node = directory.createToOpen(name, kind, false, true);
        named = true;
        if (node instanceof MappedFile file) {
            MappedIo.write(file, 0, content);
        } else {
            try (FileHandle handle = ((DirectFile) node).open(false, true)) {
                if (content.hasRemaining()) {
                    handle.write(0, content);
                }
            }
        }
        if (!change.isEmpty()) {
            node.setAttributes(change);
        }
    }
}
