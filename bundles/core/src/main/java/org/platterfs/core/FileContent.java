package org.platterfs.core;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.MappedIo;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.MappedFile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The bytes of one open file, whether its driver maps them or moves them. Callers hold the filesystem's lock. */
final class FileContent implements MountedFilesystem.Resource {
    private static final Logger LOG = LoggerFactory.getLogger(FileContent.class);

    private final Roster.Entry<MountedFilesystem.Resource> asResource = new Roster.Entry<>(this);
    private final Vnode vnode;
    private final boolean readable;
    private final boolean writable;
    private volatile @Nullable FileHandle handle;
    private boolean closed;

    FileContent(Vnode vnode, boolean readable, boolean writable) {
        this.vnode = vnode;
        this.readable = readable;
        this.writable = writable;
    }

    /** Returns the file's mapping, or null if its driver moves the bytes. */
    @Nullable
    MappedFile mapped() throws IOException {
        return handle == null && vnode.node() instanceof MappedFile file ? file : null;
    }

    /** Returns the driver's handle on a file that is not mapped. It is opened again after an upgrade. */
    FileHandle handle() throws IOException {
        FileHandle now = handle;
        return now != null ? now : openHandle();
    }

    private synchronized FileHandle openHandle() throws IOException {
        FileHandle now = handle;
        if (closed) {
            throw new ClosedChannelException();
        } else if (now == null) {
            now = ((DirectFile) vnode.node()).open(readable, writable);
            handle = now;
            vnode.filesystem.resources.add(asResource);
        }
        return now;
    }

    long size() throws IOException {
        MappedFile file = mapped();
        return file != null ? file.size() : handle().size();
    }

    int read(long position, ByteBuffer destination) throws IOException {
        MappedFile file = mapped();
        return file == null ? read(handle(), position, destination) : read(file, position, destination);
    }

    static int read(FileHandle handle, long position, ByteBuffer destination) throws IOException {
        int start = destination.position();
        int count = 0;
        while (count >= 0 && destination.hasRemaining()) {
            count = handle.read(position + destination.position() - start, destination);
        }
        return count < 0 && destination.position() == start ? -1 : destination.position() - start;
    }

    static int read(MappedFile file, long position, ByteBuffer destination) throws IOException {
        int start = destination.position();
        long left = file.size() - position;
        if (left <= 0) {
            return destination.hasRemaining() ? -1 : 0;
        }
        int count = (int) Math.min(left, destination.remaining());
        MappedIo.read(file, position, destination.slice(start, count));
        destination.position(start + count);
        return count;
    }

    void write(long position, ByteBuffer source) throws IOException {
        if (position + source.remaining() < 0) {
            throw new VfsException(Fault.TOO_LARGE);
        }
        MappedFile file = mapped();
        if (file != null) {
            MappedIo.write(file, position, source);
        } else {
            handle().write(position, source);
        }
        vnode.announceModified();
    }

    void setSize(long size) throws IOException {
        MappedFile file = mapped();
        if (file != null) {
            file.setSize(size);
        } else {
            handle().setSize(size);
        }
        vnode.announceModified();
    }

    void sync() throws IOException {
        if (mapped() == null) {
            handle().sync();
        }
    }

    /** Returns whether closing has to call the driver. */
    synchronized boolean startClosing() {
        closed = true;
        return handle != null;
    }

    void close() throws IOException {
        FileHandle old = take();
        if (old != null) {
            old.close();
        }
    }

    private synchronized @Nullable FileHandle take() {
        FileHandle old = handle;
        handle = null;
        vnode.filesystem.resources.remove(asResource);
        return old;
    }

    @Override
    public void release(boolean orderly) {
        FileHandle old = take();
        try {
            if (old != null && orderly) {
                vnode.filesystem.domain.guarded(vnode.filesystem.driverName, (Call.Action) old::close);
            }
        } catch (IOException e) {
            LOG.warn("closing {}: {}", vnode.name(), VfsException.reason(e));
        }
    }
}
