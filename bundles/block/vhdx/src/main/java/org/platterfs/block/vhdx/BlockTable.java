package org.platterfs.block.vhdx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Run;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Occupancy;
import org.platterfs.support.disks.SectorBitmap;

/** The block allocation table (section 2.5). */
final class BlockTable {
    static final int NOT_PRESENT = 0;
    static final int FULLY_PRESENT = 6;
    static final int PARTIALLY_PRESENT = 7;

    /** This and the two below it, "undefined" and "zero", all read as zeros. */
    private static final int UNMAPPED = 3;

    final Metadata metadata;
    private final Device file;
    private final Regions regions;
    private final long promisedSize;

    record Entry(int state, long offset) {
        boolean isPresent() {
            return state >= FULLY_PRESENT;
        }
    }

    /** Takes the size that the log says the file has, which may be more than reached the disk. */
    BlockTable(Device file, Regions regions, Metadata metadata, long promisedSize) throws CorruptException {
        this.file = file;
        this.regions = regions;
        this.metadata = metadata;
        this.promisedSize = promisedSize;
        CorruptException.requireRange(
                "vhdx: the block table's length", regions.table().length(), metadata.tableEntries() * 8, 1L << 32);
    }

    private long indexOf(long offset) {
        long block = offset / metadata.blockBytes();
        return block + block / metadata.chunkRatio();
    }

    Entry block(long offset) throws IOException {
        return entry(indexOf(offset), metadata.blockBytes());
    }

    private Entry entry(long index, long bytes) throws IOException {
        long raw = file.read(regions.table().offset() + 8 * index, 8).getLong();
        Entry entry = new Entry((int) (raw & 7), raw & -Regions.MIB);
        if (entry.state() > UNMAPPED && !entry.isPresent()) {
            throw new CorruptException("vhdx: entry " + index + " of the block table has the state " + entry.state());
        } else if (entry.isPresent()
                && (entry.offset() <= 0
                        || regions.table().overlaps(entry.offset(), bytes)
                        || regions.metadata().overlaps(entry.offset(), bytes))) {
            throw new CorruptException("vhdx: entry " + index + " of the block table points into the metadata");
        }
        return entry;
    }

    /** Returns the bits for the sectors of the block at an offset. */
    SectorBitmap bitmap(long offset) throws IOException {
        long block = offset / metadata.blockBytes();
        Entry bitmap = entry((block / metadata.chunkRatio() + 1) * (metadata.chunkRatio() + 1) - 1, Regions.MIB);
        if (metadata.parentLocator() == null || bitmap.state() != FULLY_PRESENT) {
            throw new CorruptException("vhdx: block " + block + " is partly present, and has no sector bitmap");
        }
        int bytes = metadata.blockBytes() / metadata.sectorBytes() / 8;
        return new SectorBitmap(file.read(bitmap.offset() + block % metadata.chunkRatio() * bytes, bytes), false);
    }

    Run data(long offset, long length) {
        if (offset >= file.size() && offset < promisedSize) {
            return new Run.Hole(Math.min(length, promisedSize - offset));
        }
        return new Run.Data(file, offset, offset < file.size() ? Math.min(length, file.size() - offset) : length);
    }

    void requireSoundLayout(Regions.Region log) throws IOException {
        Occupancy parts = new Occupancy("vhdx", file.size(), Regions.MIB);
        parts.claim("the headers", 0, Regions.MIB);
        parts.claim("the log", log.offset(), log.length());
        parts.claim("the block table", regions.table().offset(), regions.table().length());
        parts.claim(
                "the metadata", regions.metadata().offset(), regions.metadata().length());
        for (Regions.Region other : regions.others()) {
            parts.claim("a region", other.offset(), other.length());
        }
        for (long offset = 0; offset < metadata.size(); offset += metadata.blockBytes()) {
            Entry entry = block(offset);
            if (entry.isPresent()) {
                parts.claim("a block", entry.offset(), Math.min(metadata.blockBytes(), metadata.size() - offset));
            }
        }
    }

    /** Adds a block of zeros, and returns its place. */
    long add(long offset) throws IOException {
        long place = Growth.append(file, Regions.MIB, metadata.blockBytes());
        file.write(
                regions.table().offset() + 8 * indexOf(offset),
                ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putLong(0, place | FULLY_PRESENT));
        return place;
    }
}
