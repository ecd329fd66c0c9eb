package org.platterfs.core;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Extent;
import org.platterfs.api.Fault;
import org.platterfs.api.OpenFile;
import org.platterfs.api.OpenFileInfo;
import org.platterfs.api.RangeLock;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.Trace;
import org.platterfs.spi.fs.MappedFile;

/** An open file. */
final class VfsFile extends Handle implements OpenFile {
    final Vnode vnode;
    final FileContent content;
    private final OpenMode mode;
    private final Object positionLock = new Object();
    private volatile long position;

    private VfsFile(Place place, Object path, @Nullable VfsSession session, OpenMode mode) {
        super(place, path, session);
        this.vnode = place.vnode();
        this.mode = mode;
        this.content = new FileContent(vnode, mode.read(), mode.write());
    }

    /**
     * Opens a file that exists.
     *
     * @param session null if it is the device of an image
     */
    static VfsFile open(Place place, Object path, @Nullable VfsSession session, OpenMode mode) throws IOException {
        Vnode vnode = place.vnode();
        requireRegular(vnode);
        VfsFile file = new VfsFile(place, path, session, mode);
        vnode.opened(mode.write(), session == null);
        file.register();
        Call.Action start = () -> {
            if (file.content.mapped() == null) {
                file.content.handle();
            }
            if (mode.truncate()) {
                file.content.setSize(0);
            }
        };
        try {
            if (mode.write()) {
                file.change(start);
            } else {
                file.look(start);
            }
        } catch (IOException e) {
            file.close();
            throw e;
        }
        return file;
    }

    static void requireRegular(Vnode vnode) throws VfsException {
        switch (vnode.type) {
            case FILE -> {}
            case DIRECTORY -> throw new VfsException(Fault.IS_DIRECTORY);
            case SYMLINK -> throw new VfsException(Fault.LINK_LOOP);
            default -> throw new VfsException(Fault.INVALID, null, "Not a regular file");
        }
    }

    static VfsFile openAsDevice(Place place, String name, boolean writable) throws IOException {
        return open(place, name, null, OpenMode.plain(writable));
    }

    <T extends @Nullable Object> T look(Call<T> call) throws IOException {
        try {
            requireOpen();
            return vnode.filesystem.read(call);
        } catch (IOException e) {
            throw Failures.at(path, e);
        }
    }

    <T extends @Nullable Object> T change(Call<T> call) throws IOException {
        try {
            requireOpen();
            if (!mode.write()) {
                throw new NonWritableChannelException();
            }
            return place.mount().change(changes(), true, call);
        } catch (IOException e) {
            throw Failures.at(path, e);
        }
    }

    private @Nullable SessionChanges changes() {
        return session == null ? null : session.changes;
    }

    @Override
    public int read(ByteBuffer destination) throws IOException {
        synchronized (positionLock) {
            int count = read(destination, position);
            position = position + Math.max(0, count);
            return count;
        }
    }

    @Override
    public int read(ByteBuffer destination, long at) throws IOException {
        requireNotNegative(at);
        requireReadable();
        requireRoom(destination);
        return look(() -> content.read(at, destination));
    }

    static void requireRoom(ByteBuffer destination) {
        if (destination.isReadOnly()) {
            throw new IllegalArgumentException("the buffer is read-only");
        }
    }

    private void requireReadable() throws ClosedChannelException {
        if (isClosed()) {
            throw new ClosedChannelException();
        } else if (!mode.read()) {
            throw new NonReadableChannelException();
        }
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        synchronized (positionLock) {
            int count = source.remaining();
            position = put(source, position);
            return count;
        }
    }

    @Override
    public int write(ByteBuffer source, long at) throws IOException {
        requireNotNegative(at);
        int count = source.remaining();
        put(source, at);
        return count;
    }

    /** Writes, at the end if the file appends, and returns where the write ended. */
    private long put(ByteBuffer source, long at) throws IOException {
        int count = source.remaining();
        long start = change(() -> {
            if (!mode.append()) {
                return writeAt(at, source);
            }
            // A concurrent driver is called under the shared lock, and two appends must not find the same end.
            synchronized (vnode.attachments().appends) {
                return writeAt(content.size(), source);
            }
        });
        if (mode.sync()) {
            sync();
        }
        return start + count;
    }

    private long writeAt(long at, ByteBuffer source) throws IOException {
        if (source.hasRemaining()) {
            content.write(at, source.slice());
            source.position(source.limit());
        }
        return at;
    }

    @Override
    public long position() throws IOException {
        if (isClosed()) {
            throw new ClosedChannelException();
        }
        return mode.append() ? size() : position;
    }

    @Override
    public OpenFile position(long next) throws IOException {
        requireNotNegative(next);
        Failures.during(path, this::requireOpen);
        synchronized (positionLock) {
            position = next;
        }
        return this;
    }

    @Override
    public long size() throws IOException {
        return look(content::size);
    }

    @Override
    public OpenFile truncate(long size) throws IOException {
        requireNotNegative(size);
        synchronized (positionLock) {
            change((Call.Action) () -> {
                if (size < content.size()) {
                    content.setSize(size);
                }
            });
            position = Math.min(position, size);
        }
        return this;
    }

    @Override
    public void setSize(long size) throws IOException {
        requireNotNegative(size);
        change((Call.Action) () -> content.setSize(size));
    }

    @Override
    public long copyTo(long at, long length, OpenFile target) throws IOException {
        requireNotNegative(Math.min(at, length));
        requireReadable();
        VfsFile other = (VfsFile) target;
        if (!other.mode.write()) {
            throw new NonWritableChannelException();
        } else if (other.mode.append() || other.vnode == vnode) {
            throw new VfsException(
                    Fault.INVALID, other.path.toString(), "a copy cannot go to its own source, or be appended");
        }
        return new FileCopy(this, other).copy(at, length);
    }

    @Override
    public @Nullable Extent extentAt(long at) throws IOException {
        requireNotNegative(at);
        return look(() -> {
            long left = content.size() - at;
            MappedFile file = content.mapped();
            if (left <= 0 || file == null) {
                return left <= 0 ? null : new Extent(at, left, Extent.Kind.OPAQUE, List.of());
            }
            Trace trace = Trace.of(file, at, left);
            return new Extent(at, trace.length(), trace.kind(), List.copyOf(trace.steps()));
        });
    }

    @Override
    public Stat stat() throws IOException {
        return look(vnode::stat);
    }

    @Override
    public void setAttributes(AttributeChange change) throws IOException {
        Failures.during(path, () -> {
            requireOpen();
            Attributes.set(changes(), place, change);
        });
    }

    @Override
    public void sync() throws IOException {
        look((Call.Action) content::sync);
        Failures.during(path, () -> {
            if (session != null && session.changes.isOwn()) {
                session.changes.requireNotDoomed();
            } else {
                vnode.filesystem.domain.transaction.sync(null);
            }
        });
    }

    @Override
    public @Nullable RangeLock tryLock(long at, long length, boolean shared) throws IOException {
        return Failures.about(path, () -> vnode.attachments().locks.tryLock(this, at, length, shared));
    }

    @Override
    public RangeLock lock(long at, long length, boolean shared) throws IOException {
        return Failures.about(path, () -> vnode.attachments().locks.lock(this, at, length, shared));
    }

    @Override
    public boolean isOpen() {
        return !isClosed();
    }

    @Override
    void unmounted() {
        Vnode.Attachments attachments = vnode.attachmentsIfAny();
        if (attachments != null) {
            attachments.locks.releaseAll(this);
        }
    }

    @Override
    void release() throws IOException {
        unmounted();
        try {
            if (content.startClosing()) {
                vnode.filesystem.domain.sharedIfOpen(vnode.filesystem, content::close);
            }
        } finally {
            if (vnode.closed(mode.write(), session == null) && !vnode.filesystem.isRetired()) {
                vnode.filesystem.orphans.reap(vnode);
            }
        }
    }

    @Override
    String access() {
        return (mode.read() ? "r" : "") + (mode.write() ? "w" : "");
    }

    @Override
    OpenFileInfo info(String access) {
        Vnode.Attachments attachments = vnode.attachmentsIfAny();
        String name = place.absolute() + (vnode.state() == Vnode.State.ORPHAN ? " (deleted)" : "");
        return new OpenFileInfo(
                name,
                place.mount().target(),
                clientName(),
                access,
                position,
                attachments == null ? 0 : attachments.locks.count(this));
    }

    private static void requireNotNegative(long value) {
        if (value < 0) {
            throw new IllegalArgumentException("a position or size cannot be " + value);
        }
    }
}
