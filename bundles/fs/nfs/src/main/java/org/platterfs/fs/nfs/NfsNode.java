package org.platterfs.fs.nfs;

import java.io.IOException;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.remote.RemoteCache;

/** A file of any type, known by its handle. */
class NfsNode implements Node {
    static final int STATEID_BYTES = 16;
    private static final int MAX_LINK_BYTES = 65_536;

    final NfsFilesystem filesystem;
    final byte[] handle;
    private final NodeKey key;
    private final FileType type;
    private volatile RemoteCache.Seen seen;

    NfsNode(NfsFilesystem filesystem, Attributes attributes, RemoteCache.Seen seen) throws CorruptException {
        this.filesystem = filesystem;
        this.seen = seen;
        handle = attributes.handle();
        key = new NodeKey(attributes.handleHash(), seen.stat().inode());
        type = seen.stat().type();
    }

    static NfsNode of(NfsFilesystem filesystem, Attributes attributes, RemoteCache.Stamp stamp)
            throws CorruptException {
        RemoteCache.Seen seen = new RemoteCache.Seen(attributes.toStat(filesystem.fsid), stamp);
        return switch (seen.stat().type()) {
            case DIRECTORY -> new NfsDirectory(filesystem, attributes, seen);
            case FILE -> new NfsFile(filesystem, attributes, seen);
            default -> new NfsNode(filesystem, attributes, seen);
        };
    }

    @Override
    public final NodeKey key() {
        return key;
    }

    @Override
    public final FileType type() {
        return type;
    }

    @Override
    public void refresh(Node fresh) {
        seen = seen.orNewer(((NfsNode) fresh).seen);
    }

    @Override
    public Stat stat() throws IOException {
        RemoteCache.Seen last = seen;
        return filesystem.cache.holds(last) ? last.stat() : fetch();
    }

    /** Asks the server, whatever is cached. */
    final Stat fetch() throws IOException {
        RemoteCache.Stamp stamp = filesystem.cache.stamp();
        return remember(filesystem.get(handle, Attribute.OF_FILE), stamp);
    }

    Stat remember(Attributes attributes, RemoteCache.Stamp stamp) throws CorruptException {
        Stat stat = attributes.toStat(filesystem.fsid);
        CorruptException.requireRange(
                "nfs: the type of a known file",
                Attributes.code(stat.type()),
                Attributes.code(type),
                Attributes.code(type));
        seen = new RemoteCache.Seen(stat, stamp);
        return stat;
    }

    /** Returns the attributes as they last were. */
    final RemoteCache.Seen lastSeen() {
        return seen;
    }

    /** Sends a compound that changes something. */
    final Reply change(Compound compound) throws IOException {
        try {
            return filesystem.client.call(compound);
        } finally {
            filesystem.cache.changed();
        }
    }

    @Override
    public final String readLink() throws IOException {
        Compound compound = Compound.on(handle);
        compound.add(Op.READLINK);
        return Names.decode(filesystem.client.call(compound).onFile(Op.READLINK).opaque(MAX_LINK_BYTES));
    }

    @Override
    public void setAttributes(AttributeChange change) throws IOException {
        // A new owner clears the set-id bits, and servers differ in which they apply first.
        Integer mode = change.mode();
        set(change);
        if (mode != null && (mode & 06000) != 0 && (change.uid() != null || change.gid() != null)) {
            set(AttributeChange.NONE.withMode(mode));
        }
    }

    private void set(AttributeChange change) throws IOException {
        Compound compound = Compound.on(handle);
        Attributes.encode(change, compound.add(Op.SETATTR).fixed(new byte[STATEID_BYTES]));
        change(compound).onFile(Op.SETATTR);
    }
}
