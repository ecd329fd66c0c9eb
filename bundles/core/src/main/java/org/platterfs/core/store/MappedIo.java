package org.platterfs.core.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.spi.WritableMapping;
import org.platterfs.spi.fs.MappedFile;

/** Reads and writes through a {@link Mapping}: the part of every disk driver that the core does for it. */
public final class MappedIo {
    /** New blocks up to this size are padded in memory and written in one piece. */
    private static final int MAX_PADDED_BYTES = 64 * 1024;

    private static final BufferPool PADDING = new BufferPool(MAX_PADDED_BYTES);

    private MappedIo() {}

    /** Returns the run at an offset, having checked that it makes progress. */
    static Run map(Mapping mapping, long offset, long wanted) throws IOException {
        Run run = mapping.map(offset, wanted);
        if (run.length() <= 0) {
            throw new VfsException(Fault.DRIVER_FAILED, "it mapped byte " + offset + " to an empty run");
        }
        return run;
    }

    /** Fills a buffer from a range that lies within the mapping. Bulk data passes no cache. */
    public static void read(Mapping mapping, long offset, ByteBuffer destination) throws IOException {
        long at = offset;
        while (destination.hasRemaining()) {
            Run run = map(mapping, at, destination.remaining());
            ByteBuffer part = Buffers.take(destination, run.length());
            at += part.remaining();
            read(run, part);
        }
    }

    /** Fills a buffer from the start of a run. */
    static void read(Run run, ByteBuffer part) throws IOException {
        if (run instanceof Run.Data data) {
            data.device().read(data.deviceOffset(), part);
        } else if (run instanceof Run.Inline inline) {
            part.put(inline.bytes().slice(inline.bytes().position(), part.remaining()));
        } else if (run instanceof Run.Encoded unit) {
            byte[] decoded = DeviceHandle.of(unit.device()).decode(unit);
            if (unit.skip() < 0 || part.remaining() > decoded.length - unit.skip()) {
                throw new CorruptException(String.format(
                        Locale.ROOT,
                        "the unit at byte %,d decodes to %,d bytes, should be at least %,d",
                        unit.deviceOffset(),
                        decoded.length,
                        (long) unit.skip() + part.remaining()));
            }
            part.put(decoded, unit.skip(), part.remaining());
        } else {
            Buffers.fillWithZeros(part);
        }
    }

    /** Reads metadata through the block cache. */
    public static ByteBuffer readMetadata(Mapping mapping, long offset, int length) throws IOException {
        long size = mapping.size();
        if (offset < 0 || length < 0 || length > size - offset) {
            throw new CorruptException(String.format(
                    Locale.ROOT,
                    "%,d bytes of metadata are wanted at byte %,d of a file of %,d",
                    length,
                    offset,
                    size));
        }
        ByteBuffer joined = null;
        int done = 0;
        do {
            Run run = length == 0 ? new Run.Hole(0) : map(mapping, offset + done, length - done);
            int count = (int) Math.min(run.length(), length - done);
            if (count == length && run instanceof Run.Data data) {
                return data.device().read(data.deviceOffset(), length);
            }
            joined = joined == null ? ByteBuffer.wrap(DeviceHandle.newMetadata(length)) : joined;
            if (run instanceof Run.Data data) {
                joined.put(data.device().read(data.deviceOffset(), count));
            } else {
                read(run, Buffers.take(joined, count));
            }
            done += count;
        } while (done < length);
        return joined.flip().asReadOnlyBuffer().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Returns a whole decoded unit, as metadata. */
    public static ByteBuffer decode(Run.Encoded unit) throws IOException {
        byte[] decoded = DeviceHandle.of(unit.device()).decode(unit);
        return Buffers.metadata(decoded, 0, decoded.length);
    }

    /** Writes to a file, which grows as needed. If it runs out of room, what was written so far stays. */
    public static void write(MappedFile file, long offset, ByteBuffer source) throws IOException {
        long oldSize = file.size();
        if (offset > oldSize) {
            file.setSize(offset);
        }
        long at = offset;
        try {
            while (source.hasRemaining()) {
                at += writeOnce(file, at, source, false);
                file.written(at);
            }
        } catch (VfsException e) {
            boolean refused = e.fault() == Fault.NO_SPACE || e.fault() == Fault.TOO_LARGE;
            if (refused && at == offset && offset > oldSize) {
                file.setSize(oldSize);
            }
            throw e;
        }
    }

    /** Writes as much of a buffer as one placement takes, and returns how much that was. */
    static int writeOnce(WritableMapping mapping, long offset, ByteBuffer source, boolean fresh) throws IOException {
        Placement place = allocate(mapping, offset, source.remaining());
        DeviceHandle device = DeviceHandle.of(place.device());
        ByteBuffer part = Buffers.take(source, place.length());
        int length = part.remaining();
        long start = place.deviceOffset() - place.zeroBefore();
        long padded = place.zeroBefore() + length + place.zeroAfter();
        if (padded > length && padded <= MAX_PADDED_BYTES) {
            ByteBuffer whole = PADDING.take();
            try {
                Buffers.fillWithZeros(whole.limit((int) place.zeroBefore()));
                Buffers.fillWithZeros(whole.limit((int) padded).put(part));
                device.write(start, whole.flip(), false);
            } finally {
                PADDING.give(whole);
            }
        } else {
            device.zero(start, place.zeroBefore(), false);
            device.write(place.deviceOffset(), part, fresh);
            device.zero(place.deviceOffset() + length, place.zeroAfter(), false);
        }
        return length;
    }

    /** Makes a range read as zeros, and leaves its holes alone. */
    static void zero(WritableMapping mapping, long offset, long length, boolean fresh) throws IOException {
        long at = offset;
        long end = offset + length;
        while (at < end) {
            Run run = map(mapping, at, end - at);
            long count = Math.min(run.length(), end - at);
            if (!(run instanceof Run.Hole)) {
                Placement place = allocate(mapping, at, count);
                count = place.length();
                long padding = place.zeroBefore() + place.zeroAfter();
                DeviceHandle.of(place.device())
                        .zero(place.deviceOffset() - place.zeroBefore(), count + padding, fresh && padding == 0);
                if (mapping instanceof MappedFile file) {
                    file.written(at + count);
                }
            }
            at += count;
        }
    }

    private static Placement allocate(WritableMapping mapping, long offset, long length) throws IOException {
        Placement place = mapping.allocate(offset, length);
        if (place.length() <= 0 || place.length() > length || place.zeroBefore() < 0 || place.zeroAfter() < 0) {
            throw new VfsException(Fault.DRIVER_FAILED, "it found " + place.length() + " bytes of room for " + length);
        }
        return place;
    }
}
