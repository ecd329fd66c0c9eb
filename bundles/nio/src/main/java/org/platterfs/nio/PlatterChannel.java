package org.platterfs.nio;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.Channel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.FileLockInterruptionException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsException;

/** A channel to a file. One to a directory is good only for {@link #force}, as on Linux. It cannot be mapped. */
final class PlatterChannel extends FileChannel {
    private static final int TRANSFER_BYTES = 64 * 1024;

    private final PlatterPath path;
    private final @Nullable OpenFile file;
    private final boolean readable;
    private final boolean writable;

    /** Makes the operations that use or change the position happen one at a time. */
    private final Object positionLock = new Object();

    private final int hash = ThreadLocalRandom.current().nextInt();
    private volatile boolean hasLocked;

    private interface Work {
        long on(OpenFile file) throws IOException;
    }

    private PlatterChannel(PlatterPath path, @Nullable OpenFile file, boolean readable, boolean writable) {
        this.path = path;
        this.file = file;
        this.readable = readable;
        this.writable = writable;
    }

    static PlatterChannel open(PlatterPath path, Set<? extends OpenOption> options, int mode) throws IOException {
        boolean writable = options.contains(StandardOpenOption.WRITE) || options.contains(StandardOpenOption.APPEND);
        OpenFile file = null;
        try {
            file = path.toVfs().open(options, mode);
        } catch (VfsException e) {
            if (writable || e.fault() != Fault.IS_DIRECTORY) {
                throw e;
            }
        }
        return path.getFileSystem()
                .track(new PlatterChannel(
                        path, file, !writable || options.contains(StandardOpenOption.READ), writable));
    }

    OpenFile file() throws IOException {
        if (!isOpen()) {
            throw new ClosedChannelException();
        } else if (file == null) {
            throw new VfsException(Fault.IS_DIRECTORY, path.toString(), Fault.IS_DIRECTORY.text());
        }
        return file;
    }

    /** Runs an operation that, by the rule for channels, an interrupt ends by closing the channel. */
    private long interruptibly(Work work) throws IOException {
        OpenFile target = file();
        boolean completed = false;
        begin();
        try {
            long result = work.on(target);
            completed = true;
            return result;
        } finally {
            end(completed);
        }
    }

    private long positioned(Work work) throws IOException {
        synchronized (positionLock) {
            return interruptibly(work);
        }
    }

    @Override
    public int read(ByteBuffer destination) throws IOException {
        return (int) positioned(open -> open.read(destination));
    }

    @Override
    public long read(ByteBuffer[] destinations, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, destinations.length);
        return positioned(open -> {
            long total = 0;
            for (int i = offset; i < offset + length; i++) {
                int count = open.read(destinations[i]);
                if (count < 0) {
                    return total > 0 ? total : -1;
                }
                total += count;
            }
            return total;
        });
    }

    @Override
    public int read(ByteBuffer destination, long position) throws IOException {
        return (int) interruptibly(open -> open.read(destination, position));
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        return (int) positioned(open -> open.write(source));
    }

    @Override
    public long write(ByteBuffer[] sources, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, sources.length);
        return positioned(open -> {
            long total = 0;
            for (int i = offset; i < offset + length; i++) {
                total += open.write(sources[i]);
            }
            return total;
        });
    }

    @Override
    public int write(ByteBuffer source, long position) throws IOException {
        return (int) interruptibly(open -> open.write(source, position));
    }

    @Override
    public long position() throws IOException {
        return positioned(OpenFile::position);
    }

    @Override
    public FileChannel position(long position) throws IOException {
        positioned(open -> {
            open.position(position);
            return position;
        });
        return this;
    }

    @Override
    public long size() throws IOException {
        return file == null && isOpen() ? path.toVfs().stat().size() : interruptibly(OpenFile::size);
    }

    @Override
    public FileChannel truncate(long size) throws IOException {
        positioned(open -> {
            open.truncate(size);
            return size;
        });
        return this;
    }

    @Override
    public void force(boolean metadata) throws IOException {
        if (file == null && isOpen()) {
            path.getFileSystem().commit();
            return;
        }
        interruptibly(open -> {
            open.sync();
            return 0;
        });
    }

    @Override
    public long transferTo(long position, long count, WritableByteChannel target) throws IOException {
        requireAccess(position, count, true);
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(count, TRANSFER_BYTES));
        long done = 0;
        while (done < count
                && read(buffer.clear().limit((int) Math.min(buffer.capacity(), count - done)), position + done) > 0) {
            done += target.write(buffer.flip());
            if (buffer.hasRemaining()) {
                break;
            }
        }
        return done;
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long position, long count) throws IOException {
        requireAccess(position, count, false);
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(count, TRANSFER_BYTES));
        long done = 0;
        while (done < count && source.read(buffer.clear().limit((int) Math.min(buffer.capacity(), count - done))) > 0) {
            done += write(buffer.flip(), position + done);
        }
        return done;
    }

    /** Checks a range, and that the channel is open for reading or else for writing. */
    void requireAccess(long position, long count, boolean toRead) throws IOException {
        file();
        if (position < 0 || count < 0) {
            throw new IllegalArgumentException("no range: " + count + " bytes at " + position);
        } else if (toRead ? !readable : !writable) {
            throw toRead ? new NonReadableChannelException() : new NonWritableChannelException();
        }
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long position, long size) {
        throw new UnsupportedOperationException("only the JDK's own files can be mapped into memory");
    }

    @Override
    public FileLock lock(long position, long size, boolean shared) throws IOException {
        return requireNonNull(lock(this, position, size, shared, true));
    }

    @Override
    public @Nullable FileLock tryLock(long position, long size, boolean shared) throws IOException {
        return lock(this, position, size, shared, false);
    }

    /** Takes a lock in the name of this channel, or of the asynchronous one that wraps it. */
    @Nullable
    FileLock lock(Channel owner, long position, long size, boolean shared, boolean wait) throws IOException {
        requireAccess(position, size, shared);
        hasLocked = true;
        try {
            return path.getFileSystem()
                    .provider()
                    .locks
                    .lock(this, owner, new LockTable.Range(position, size, shared), wait);
        } catch (InterruptedIOException e) {
            close();
            throw new FileLockInterruptionException();
        }
    }

    @Override
    protected void implCloseChannel() throws IOException {
        path.getFileSystem().untrack(this);
        if (hasLocked) {
            path.getFileSystem().provider().locks.forget(this);
        }
        if (file != null) {
            file.close();
        }
    }

    /** Every channel is put in a set, and the JVM is slow to make an object's own hash code. */
    @Override
    public int hashCode() {
        return hash;
    }
}
