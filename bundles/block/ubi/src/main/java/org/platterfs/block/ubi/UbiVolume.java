package org.platterfs.block.ubi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Run;

/** A volume's logical blocks, one behind the other. One that is not mapped reads as erased flash. */
final class UbiVolume implements Mapping {
    private static final ByteBuffer ERASED = erased();

    private final EraseBlocks blocks;
    private final VolumeRecord record;
    private final DriverContext context;
    private final long size;
    private final Set<Long> verified = ConcurrentHashMap.newKeySet();

    UbiVolume(EraseBlocks blocks, VolumeRecord record, DriverContext context) {
        this.context = context;
        this.blocks = blocks;
        this.record = record;
        VolumeHeader last = blocks.last(record.id());
        long reserved = record.reservedBlocks() * record.blockBytes();
        if (!record.isStatic() || record.updating()) {
            size = reserved;
        } else if (last == null) {
            size = blocks.loss() == null ? 0 : reserved;
        } else if (last.number() == last.usedBlocks() - 1) {
            size = last.number() * record.blockBytes() + Math.min(last.dataBytes(), record.blockBytes());
        } else {
            size = last.usedBlocks() * record.blockBytes();
        }
    }

    private static ByteBuffer erased() {
        byte[] bytes = new byte[16 << 10];
        Arrays.fill(bytes, (byte) -1);
        return ByteBuffer.wrap(bytes).asReadOnlyBuffer();
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        long number = offset / record.blockBytes();
        int skip = (int) (offset % record.blockBytes());
        int length = record.blockBytes() - skip;
        VolumeHeader header = blocks.find(record.id(), number);
        if (record.updating()) {
            throw new CorruptException("UBI: an update of volume " + record.name() + " was interrupted");
        } else if (header == null) {
            if (record.isStatic()) {
                damaged(number, "is missing");
            } else if (blocks.loss() != null && !salvages()) {
                damaged(number, "may be lost, since " + blocks.loss());
            }
            return new Run.Inline(ERASED.slice(0, Math.min(length, ERASED.limit())));
        } else if (record.isStatic() && !verified.contains(number)) {
            if (header.dataBytes() < Math.min(record.blockBytes(), size - (offset - skip))
                    || !blocks.matchesChecksum(header)) {
                damaged(number, "does not match its checksum");
            }
            verified.add(number);
        }
        return new Run.Data(blocks.device, header.dataStart() + skip, length);
    }

    private boolean salvages() {
        return context.option(UbiDriver.SALVAGE) != null;
    }

    private void damaged(long number, String why) throws CorruptException {
        String what = "UBI: block " + number + " of volume " + record.name() + " " + why;
        if (!salvages()) {
            throw new CorruptException(what + " (the option salvage reads what is left)");
        }
        context.warn(what);
    }
}
