package org.platterfs.block.vdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.spi.WritableMapping;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Guids;
import org.platterfs.support.disks.Occupancy;

/** An open image: a map from each block of the disk to a block of the file. */
final class VdiDisk implements Layer, WritableMapping {
    /** The two entries below zero stand for a block that was never written, and for one that was discarded. */
    private static final int ZERO = -2;

    private final Device file;
    private final Header header;
    private final DriverContext context;
    private long allocatedBlocks;
    private boolean modified;

    VdiDisk(Device file, Header header, DriverContext context) {
        this.file = file;
        this.header = header;
        this.context = context;
        this.allocatedBlocks = header.allocatedBlocks();
    }

    @Override
    public List<Child> children() {
        return List.of(Child.disk(512, this));
    }

    @Override
    public long size() {
        return header.size();
    }

    private long entryOffset(long offset) {
        return header.mapOffset() + offset / header.blockBytes() * 4;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        long index = CorruptException.requireRange(
                "vdi: a block's place", file.read(entryOffset(offset), 4).getInt(), ZERO, header.blocks() - 1);
        long skip = offset % header.blockBytes();
        return index < 0
                ? new Run.Hole(header.blockBytes() - skip)
                : new Run.Data(file, header.offsetOf(index) + skip, header.blockBytes() - skip);
    }

    @Override
    public Placement allocate(long offset, long length) throws IOException {
        if (!modified) {
            startWriting();
        }
        if (map(offset, length) instanceof Run.Data data) {
            return Placement.existing(file, data.deviceOffset(), Math.min(length, data.length()));
        }
        long index = CorruptException.requireRange(
                "vdi: the place for a new block", allocatedBlocks, 0, header.blocks() - 1);
        long start = header.offsetOf(index);
        Growth.claim(file, start - header.extraBytes(), (long) header.extraBytes() + header.blockBytes());
        file.zero(start - header.extraBytes(), header.extraBytes());
        file.write(entryOffset(offset), littleEndian(4).putInt(0, (int) index));
        file.write(Header.BLOCKS_ALLOCATED, littleEndian(4).putInt(0, (int) ++allocatedBlocks));
        return Placement.inNewBlocks(file, start, header.blockBytes(), offset % header.blockBytes(), length);
    }

    /** Checks that no block lies on another or where new ones will go, and lets VirtualBox tell that the disk has changed. */
    private void startWriting() throws IOException {
        Occupancy parts = new Occupancy("vdi", file.size(), header.blockBytes());
        for (long block = 0; block < header.blocks(); block += 1024) {
            ByteBuffer entries =
                    file.read(header.mapOffset() + 4 * block, 4 * (int) Math.min(1024, header.blocks() - block));
            for (long offset = block * header.blockBytes(); entries.hasRemaining(); offset += header.blockBytes()) {
                long index = CorruptException.requireRange(
                        "vdi: a block's place", entries.getInt(), ZERO, allocatedBlocks - 1);
                if (index >= 0) {
                    parts.claim(
                            "a block",
                            header.offsetOf(index),
                            Math.max(0, Math.min(header.blockBytes(), size() - offset)));
                }
            }
        }
        ByteBuffer id = littleEndian(16);
        Guids.put(id, 0, Guids.random(context.random()));
        file.write(Header.UUID_MODIFY, id);
        modified = true;
    }

    private static ByteBuffer littleEndian(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public @Nullable String whyReadOnly() {
        return null;
    }
}
