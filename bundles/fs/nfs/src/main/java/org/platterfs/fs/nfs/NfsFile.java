package org.platterfs.fs.nfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Stat;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Node;
import org.platterfs.support.remote.RemoteCache;

/** A regular file. All who have it open share one OPEN and one list of writes, which keeps those in order. */
final class NfsFile extends NfsNode implements DirectFile {
    private static final int MAX_READS_AT_ONCE = 16;

    private final OpenState state = new OpenState(this);
    private final UnstableWrites writes = new UnstableWrites(this, state);
    /** The OPEN that created the file, until somebody takes it. */
    final AtomicReference<OpenState.@Nullable Birth> birth = new AtomicReference<>();

    private int opens;

    private volatile HiddenLinks.@Nullable Link hiddenLink;

    NfsFile(NfsFilesystem filesystem, Attributes attributes, RemoteCache.Seen seen) throws CorruptException {
        super(filesystem, attributes, seen);
    }

    @Override
    public void refresh(Node fresh) {
        super.refresh(fresh);
        if (fresh instanceof NfsFile file) {
            birth.compareAndSet(null, file.birth.getAndSet(null));
        }
    }

    @Override
    public synchronized FileHandle open(boolean read, boolean write) throws IOException {
        state.open(OpenState.access(read, write), opens == 0 ? birth.getAndSet(null) : null);
        opens++;
        return new Handle();
    }

    /** Says that the file is about to lose its last name, which is in the given directory. */
    synchronized void keepIfOpen(byte[] directory) throws IOException {
        if (opens > 0 && hiddenLink == null) {
            hiddenLink = filesystem.hiddenLinks.add(handle, directory);
        }
    }

    @Override
    Stat remember(Attributes attributes, RemoteCache.Stamp stamp) throws CorruptException {
        if (hiddenLink != null) {
            attributes.hideLink();
        }
        return super.remember(attributes, stamp);
    }

    @Override
    public Stat stat() throws IOException {
        Stat stat = super.stat();
        return restoreLostWrites() ? fetch() : stat;
    }

    /** Returns whether what the server has just said may lack writes, which it now has again. */
    private synchronized boolean restoreLostWrites() throws IOException {
        boolean inDoubt = writes.areInDoubt();
        if (inDoubt) {
            writes.commit();
        }
        return inDoubt;
    }

    @Override
    public synchronized void setAttributes(AttributeChange change) throws IOException {
        // Data that had to be sent again would undo a time or a set-id bit.
        writes.commit();
        super.setAttributes(change);
    }

    private int readOnce(long offset, ByteBuffer destination) throws IOException {
        long left = lastSeen().stat().size() - offset;
        if (left <= 0 && filesystem.cache.holds(lastSeen())) {
            return -1;
        }
        int chunk = filesystem.readBytes;
        int length =
                (int) Math.min(Math.min(destination.remaining(), MAX_READS_AT_ONCE * chunk), Math.max(left, chunk));
        List<Integer> starts = IntStream.iterate(0, at -> at < length, at -> at + chunk)
                .boxed()
                .toList();
        int done = 0;
        for (XdrReader in :
                state.run(Op.READ, starts, (at, out) -> out.int64(offset + at).int32(Math.min(chunk, length - at)))) {
            boolean atEnd = in.bool();
            ByteBuffer data = in.slice(Math.min(chunk, length - done));
            int count = data.remaining();
            destination.put(data);
            done += count;
            if (done == 0 && !atEnd) {
                throw new CorruptException(
                        "nfs: a read at byte " + offset + " gives neither data nor the end of the file");
            } else if (count < chunk) {
                break;
            }
        }
        return done == 0 ? -1 : done;
    }

    private synchronized void release() throws IOException {
        opens--;
        try {
            writes.commit();
        } finally {
            if (opens == 0) {
                HiddenLinks.Link link = hiddenLink;
                hiddenLink = null;
                writes.forget();
                state.close();
                if (link != null) {
                    filesystem.hiddenLinks.remove(link);
                    filesystem.cache.changed();
                }
            }
        }
    }

    private final class Handle implements FileHandle {
        @Override
        public long size() throws IOException {
            return stat().size();
        }

        @Override
        public int read(long offset, ByteBuffer destination) throws IOException {
            int start = destination.position();
            int count = readOnce(offset, destination);
            return restoreLostWrites() ? readOnce(offset, destination.position(start)) : count;
        }

        @Override
        public void write(long offset, ByteBuffer source) throws IOException {
            synchronized (NfsFile.this) {
                writes.write(offset, source);
            }
        }

        @Override
        public void setSize(long size) throws IOException {
            synchronized (NfsFile.this) {
                writes.commit();
                try {
                    state.run(
                            Op.SETATTR,
                            List.of(size),
                            (bytes, out) -> out.bitmap(Attribute.SIZE.bit)
                                    .int32(Long.BYTES)
                                    .int64(bytes));
                } finally {
                    filesystem.cache.changed();
                }
            }
        }

        @Override
        public void sync() throws IOException {
            synchronized (NfsFile.this) {
                writes.commit();
            }
        }

        @Override
        public void close() throws IOException {
            release();
        }
    }
}
