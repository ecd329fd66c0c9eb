package org.platterfs.fs.sftp;

import java.io.IOException;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.apache.sshd.sftp.common.SftpConstants;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.remote.RemoteCache;

/** A file of any type. The protocol knows files only by path, so a node is its directory's node and its name there. */
class SftpNode implements DirectFile {
    private static final String LSETSTAT = "lsetstat@openssh.com";

    final SftpFilesystem filesystem;
    final Set<SftpFile> handles = ConcurrentHashMap.newKeySet();
    /** The handle that created the file, until somebody takes it. */
    final AtomicReference<SftpFile.@Nullable Birth> birth = new AtomicReference<>();

    private final FileType type;
    private volatile Place place;
    private volatile RemoteCache.Seen seen;
    private volatile boolean orphan;

    record Place(@Nullable SftpDirectory directory, String name, NodeKey key) {
        String path() {
            return directory == null ? name : directory.pathOf(name);
        }
    }

    SftpNode(SftpFilesystem filesystem, Place place, RemoteCache.Seen seen) {
        this.filesystem = filesystem;
        this.place = place;
        this.seen = seen;
        type = seen.stat().type();
    }

    final String path() throws VfsException {
        if (orphan) {
            throw new VfsException(Fault.STALE);
        }
        return place.path();
    }

    final String lastPath() {
        return place.path();
    }

    final void moveTo(Place next) {
        place = next;
    }

    @Override
    public final NodeKey key() {
        return place.key();
    }

    @Override
    public final FileType type() {
        return type;
    }

    @Override
    public final void refresh(Node fresh) {
        place = ((SftpNode) fresh).place;
        birth.compareAndSet(null, ((SftpNode) fresh).birth.getAndSet(null));
        seen = seen.orNewer(((SftpNode) fresh).seen);
    }

    @Override
    public final void orphan() {
        orphan = true;
    }

    /** Starts a request about the file: by a handle if it has lost its name. */
    private Response send(int byPath, int byHandle, UnaryOperator<Request> arguments) throws IOException {
        Iterator<SftpFile> open = handles.iterator();
        if (orphan && open.hasNext()) {
            return open.next().call(byHandle, arguments);
        }
        boolean setsLink = type == FileType.SYMLINK && byPath == SftpConstants.SSH_FXP_SETSTAT;
        if (setsLink && !filesystem.connection().offers(LSETSTAT)) {
            throw new VfsException(Fault.NOT_KEPT, "the server cannot change a symbolic link");
        }
        return filesystem.ask(
                arguments.apply((setsLink ? Request.extended(LSETSTAT) : new Request(byPath)).text(path())));
    }

    @Override
    public final Stat stat() throws IOException {
        RemoteCache.Seen last = seen;
        if (filesystem.cache.holds(last)) {
            return last.stat();
        }
        RemoteCache.Stamp stamp = filesystem.cache.stamp();
        Stat stat = Attributes.of(
                send(SftpConstants.SSH_FXP_LSTAT, SftpConstants.SSH_FXP_FSTAT, UnaryOperator.identity()), key().low());
        if (stat.type() != type) {
            throw new VfsException(Fault.STALE);
        }
        seen = new RemoteCache.Seen(stat, stamp);
        return stat;
    }

    @Override
    public final String readLink() throws IOException {
        return filesystem
                .ask(new Request(SftpConstants.SSH_FXP_READLINK).text(path()))
                .onlyName();
    }

    /** The mode is last, because a new owner clears the set-id bits. */
    @Override
    public final void setAttributes(AttributeChange change) throws IOException {
        boolean halfAPair = (change.uid() == null) != (change.gid() == null)
                || (change.modified() == null) != (change.accessed() == null);
        Stat now = halfAPair ? stat() : seen.stat();
        if (change.uid() != null || change.gid() != null) {
            set(request -> Attributes.withOwner(request, change, now));
        }
        if (change.modified() != null || change.accessed() != null) {
            set(request -> Attributes.withTimes(request, change, now));
        }
        Integer mode = change.mode();
        if (mode != null) {
            set(request -> Attributes.withMode(request, mode));
        }
    }

    private void set(UnaryOperator<Request> attributes) throws IOException {
        try {
            send(SftpConstants.SSH_FXP_SETSTAT, SftpConstants.SSH_FXP_FSETSTAT, attributes)
                    .requireOk();
        } finally {
            filesystem.cache.changed();
        }
    }

    @Override
    public final FileHandle open(boolean read, boolean write) throws IOException {
        return SftpFile.open(this, SftpFile.flags(read, write), birth.getAndSet(null));
    }
}
