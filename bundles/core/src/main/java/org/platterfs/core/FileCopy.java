package org.platterfs.core;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import org.platterfs.api.Extent;
import org.platterfs.api.Feature;
import org.platterfs.core.store.BufferPool;
import org.platterfs.core.store.Buffers;
import org.platterfs.core.store.Trace;
import org.platterfs.spi.fs.MappedFile;

/** Copies a range from one open file to another. It never holds the locks of two images at once. */
final class FileCopy {
    /** Small enough to stay in the processor's cache between the read and the write. */
    private static final int BUFFER_BYTES = 256 * 1024;

    private static final int HOLE_BYTES = 4096;

    /** Below this a read and a write cost no more than a transfer. */
    private static final long MIN_TRANSFER_BYTES = 64 * 1024;

    /** A transfer holds the lock, so it is kept short. */
    private static final long MAX_TRANSFER_BYTES = 32L << 20;

    /**
     * From Java 20 on a transfer is {@code copy_file_range}, which can share blocks. Before, it is {@code sendfile}, which
     * is slower than a read and a write, and cannot overlap them.
     */
    private static final boolean TRANSFERS = Runtime.version().feature() >= 20;

    private static final BufferPool BUFFERS = new BufferPool(BUFFER_BYTES);

    private final VfsFile source;
    private final VfsFile target;
    private final boolean toHost;
    private final boolean targetHasHoles;
    private boolean findsHoles;
    private boolean endsInHole;
    private boolean atEnd;

    FileCopy(VfsFile source, VfsFile target) throws IOException {
        this.source = source;
        this.target = target;
        this.toHost = target.place.mount().kind == Mount.Kind.HOST;
        this.targetHasHoles = target.vnode.filesystem.features().contains(Feature.HOLES);
    }

    long copy(long start, long length) throws IOException {
        long shared = toHost && ParallelCopy.THREADS > 1 ? source.look(() -> mappedBytes(start, length)) : 0;
        if (shared >= ParallelCopy.MIN_BYTES) {
            new ParallelCopy(source, target, start, start + shared).run();
            // Another caller may have shortened it meanwhile.
            long done = Math.max(0, source.look(() -> mappedBytes(start, shared)));
            extendTarget(start + done);
            return done;
        }
        long done = copyData(start, length, length);
        if (endsInHole) {
            extendTarget(start + done);
        }
        return done;
    }

    private void extendTarget(long end) throws IOException {
        if (target.size() < end) {
            target.setSize(end);
        }
    }

    private long mappedBytes(long start, long length) throws IOException {
        MappedFile file = source.content.mapped();
        return file == null ? 0 : Math.min(length, file.size() - start);
    }

    /**
     * Writes the data in a range, and returns how many bytes that covered.
     *
     * @param reach how many it may cover, if the range ends in a hole that goes on
     */
    long copyData(long start, long length, long reach) throws IOException {
        ByteBuffer buffer = BUFFERS.take();
        try {
            long done = 0;
            while (done < length && !atEnd) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException();
                }
                long at = start + done;
                long wanted = length - done;
                long mostOfHole = reach - done;
                long step = source.look(() -> advance(at, wanted, mostOfHole, buffer.clear()));
                if (step < 0) {
                    break;
                }
                write(at, buffer.flip());
                done += step;
            }
            return done;
        } finally {
            BUFFERS.give(buffer);
        }
    }

    /** Skips a hole, transfers a run, or reads into the buffer, and returns how many bytes that covered; -1 at the end. */
    private long advance(long at, long wanted, long mostOfHole, ByteBuffer buffer) throws IOException {
        MappedFile file = source.content.mapped();
        // Neither the JDK nor a raw volume tells where the holes are, so zeros are taken for them.
        findsHoles = targetHasHoles && (file == null || file instanceof RawVolume.Bytes);
        long count = wanted;
        if (file != null) {
            long left = file.size() - at;
            if (left <= 0) {
                return -1;
            }
            Trace trace = Trace.of(file, at, Math.min(left, wanted));
            count = trace.length();
            endsInHole = trace.kind() == Extent.Kind.HOLE;
            if (endsInHole && count == wanted && mostOfHole > wanted) {
                Trace further = Trace.of(file, at, Math.min(left, mostOfHole));
                count = further.kind() == Extent.Kind.HOLE ? further.length() : count;
            }
            long sent = endsInHole ? count : transfer(trace, at);
            if (sent > 0) {
                return sent;
            }
        }
        int read = source.content.read(at, buffer.limit((int) Math.min(count, BUFFER_BYTES)));
        atEnd = buffer.hasRemaining();
        return read;
    }

    private long transfer(Trace trace, long at) throws IOException {
        if (!TRANSFERS
                || !toHost
                || findsHoles
                || trace.kind() != Extent.Kind.DATA
                || trace.length() < MIN_TRANSFER_BYTES) {
            return 0;
        }
        return target.change(() -> {
            synchronized (target.content) {
                WritableByteChannel channel = target.content.handle().channelAt(at);
                try {
                    return channel == null ? 0 : trace.transferTo(MAX_TRANSFER_BYTES, channel);
                } catch (IOException e) {
                    // Either side may have failed. A plain read and write will say which.
                    return 0L;
                }
            }
        });
    }

    private void write(long at, ByteBuffer buffer) throws IOException {
        int dataStart = 0;
        int block = 0;
        while (findsHoles && block < buffer.limit()) {
            int length = (int) Math.min(HOLE_BYTES - (at + block) % HOLE_BYTES, buffer.limit() - block);
            // A short piece is worth a hole only where it continues one.
            if ((length == HOLE_BYTES || (dataStart == block && at + block > 0))
                    && Buffers.isZero(buffer, block, length)) {
                writePart(at, buffer, dataStart, block);
                dataStart = block + length;
                endsInHole = true;
            }
            block += length;
        }
        writePart(at, buffer, dataStart, buffer.limit());
    }

    private void writePart(long at, ByteBuffer buffer, int from, int to) throws IOException {
        if (to > from) {

            target.write(buffer.slice(from, to - from), at + from);
            endsInHole = false;
        }
    }
}
