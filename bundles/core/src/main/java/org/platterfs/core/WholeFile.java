package org.platterfs.core;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.NewNode;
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

    /** Makes the file. The walk need not have asked for its name. */
    void create(SessionChanges session, Walk.Target target) throws IOException {
        Place parent = Entries.freePlace(target);
        Vnode directory = parent.vnode();
        Attributes.requireValid(change);
        parent.mount().apply(session, true, () -> {
            Attributes.requireKept(directory.filesystem, kind.type(), change);
            Entries.finishListings(directory);
            try {
                createIn(directory.directory(), target.name(), parent.mount().kind == Mount.Kind.HOST);
            } finally {
                directory.entriesChanged();
                if (named) {
                    directory.announce(DirectoryWatcher.Change.CREATED, target.name());
                }
            }
            directory.announce(DirectoryWatcher.Change.MODIFIED, target.name());
        });
    }

    /** Returns whether the file got its name, so that a failure has left a part of it behind. */
    boolean wasNamed() {
        return named;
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
