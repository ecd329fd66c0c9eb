package org.platterfs.fs.nfs;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.support.remote.RemoteCache;

/** A directory. */
final class NfsDirectory extends NfsNode implements DirectoryNode {
    private static final int CHANGE_INFO_BYTES = 20;

    NfsDirectory(NfsFilesystem filesystem, Attributes attributes, RemoteCache.Seen seen) throws CorruptException {
        super(filesystem, attributes, seen);
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        NfsNode known = filesystem.cache.recall(key(), name);
        if (known != null) {
            return known;
        }
        RemoteCache.Stamp stamp = filesystem.cache.stamp();
        Compound compound = Compound.on(handle);
        compound.add(Op.LOOKUP).text(name);
        Reply reply = filesystem.client.call(compound.thenGet(Attribute.OF_FILE));
        if (reply.status == Status.NOENT || Status.refusesName(reply.status)) {
            return null;
        }
        reply.onFile(Op.LOOKUP);
        NfsNode node = of(filesystem, new Attributes(reply.next(Op.GETATTR)), stamp);
        filesystem.cache.lookedUp(key(), name, node, stamp);
        return node;
    }

    @Override
    public DirectoryCursor list() {
        return new NfsListing(this);
    }

    @Override
    public Node create(String name, NewNode node) throws IOException {
        RemoteCache.Stamp stamp = filesystem.cache.stamp();
        if (node.type() == FileType.FILE) {
            return OpenState.create(this, name, node.mode(), 0, stamp);
        }
        Compound compound = Compound.on(handle);
        XdrWriter arguments = compound.addOnce(Op.CREATE).int32(Attributes.code(node.type()));
        switch (node.type()) {
            case SYMLINK -> arguments.text(node.target());
            case BLOCK_DEVICE, CHARACTER_DEVICE -> arguments.int32(node.major()).int32(node.minor());
            default -> {}
        }
        Attributes.encode(AttributeChange.NONE.withMode(node.mode()), arguments.text(name));
        Reply reply = change(compound.thenGet(Attribute.OF_FILE));
        XdrReader created = reply.onFile(Op.CREATE);
        created.skip(CHANGE_INFO_BYTES);
        created.bitmap();
        return of(filesystem, new Attributes(reply.next(Op.GETATTR)), stamp);
    }

    @Override
    public Node createToOpen(String name, NewNode node, boolean read, boolean write) throws IOException {
        return OpenState.create(this, name, node.mode(), OpenState.access(read, write), filesystem.cache.stamp());
    }

    private static Compound fromTo(byte[] saved, byte[] current) {
        Compound compound = Compound.on(saved);
        compound.add(Op.SAVEFH);
        compound.add(Op.PUTFH).opaque(current);
        return compound;
    }

    static Compound linking(byte[] file, byte[] directory, String name) {
        Compound compound = fromTo(file, directory);
        compound.addOnce(Op.LINK).text(name);
        return compound;
    }

    static Compound removing(byte[] directory, String name) {
        Compound compound = Compound.on(directory);
        compound.addOnce(Op.REMOVE).text(name);
        return compound;
    }

    @Override
    public void link(String name, Node node) throws IOException {
        Reply reply = change(linking(((NfsNode) node).handle, handle, name));
        reply.onFile(Op.SAVEFH);
        reply.onFile(Op.LINK);
    }

    @Override
    public boolean unlink(String name, Node node) throws IOException {
        boolean last = prepareToUnlink((NfsNode) node);
        takeName(removing(handle, name)).onFile(Op.REMOVE);
        return last;
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        NfsDirectory to = (NfsDirectory) target;
        boolean last = replaced != null && to.prepareToUnlink((NfsNode) replaced);
        Compound compound = fromTo(handle, to.handle);
        compound.addOnce(Op.RENAME).text(name).text(newName);
        Reply reply = takeName(compound);
        if (reply.status == Status.EXIST && replaced instanceof NfsDirectory) {
            throw new DirectoryNotEmptyException(null); // Section 18.26.3.
        }
        reply.onFile(Op.SAVEFH);
        reply.onFile(Op.RENAME);
        return last;
    }

    private Reply takeName(Compound compound) throws IOException {
        try {
            return filesystem.client.call(compound);
        } finally {
            filesystem.cache.unlinked();
        }
    }

    /** Returns whether the node is about to lose its last name. */
    private boolean prepareToUnlink(NfsNode node) throws IOException {
        boolean last = node.type() == FileType.DIRECTORY || node.stat().links() <= 1;
        if (last && node instanceof NfsFile file) {
            file.keepIfOpen(handle);
        }
        return last;
    }
}
