package org.platterfs.block.vmdk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.support.codecs.Codec;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Occupancy;

/** An extent whose grains are found through a directory of grain tables. */
final class SparseExtent implements DiskExtent {
    private static final int SECTOR_BYTES = 512;
    private static final long ZEROED = 1;
    private static final int MARKER_BYTES = 12;

    private final Device file;
    private final SparseHeader header;
    private boolean checked;

    SparseExtent(Device file, SparseHeader header) {
        this.file = file;
        this.header = header;
    }

    @Override
    public long capacity() {
        return header.capacity();
    }

    private long sectorAt(long at) throws IOException {
        return Integer.toUnsignedLong(file.read(at, 4).getInt());
    }

    private long directoryEntry(long directory, long offset) {
        return directory + offset / header.bytesPerTable() * 4;
    }

    private int indexOf(long offset) {
        return (int) (offset % header.bytesPerTable() / header.grainBytes());
    }

    private boolean isStored(long sector) {
        return sector != 0 && !(sector == ZEROED && header.hasZeroedGrains());
    }

    @Override
    public Run map(long offset, long wanted, LongFunction<Run> absent) throws IOException {
        long table = sectorAt(directoryEntry(header.directory(), offset));
        if (!isStored(table)) {
            long length = header.bytesPerTable() - offset % header.bytesPerTable();
            return table == 0 ? absent.apply(length) : new Run.Hole(length);
        }
        ByteBuffer entries = file.read(
                table * SECTOR_BYTES + 4L * indexOf(offset), 4 * (header.entriesPerTable() - indexOf(offset)));
        long first = Integer.toUnsignedLong(entries.getInt());
        int skip = (int) (offset % header.grainBytes());
        boolean stored = isStored(first);
        if (stored && header.isCompressed()) {
            return compressed(first * SECTOR_BYTES, offset - skip, skip);
        }
        long end = header.grainBytes();
        while (end - skip < wanted
                && entries.hasRemaining()
                && Integer.toUnsignedLong(entries.getInt()) == (stored ? first + end / SECTOR_BYTES : first)) {
            end += header.grainBytes();
        }
        if (stored && first * SECTOR_BYTES < header.overhead()) {
            throw new CorruptException("vmdk: a grain at byte " + first * SECTOR_BYTES
                    + " overlaps the metadata, which ends at byte " + header.overhead());
        } else if (stored) {
            return new Run.Data(file, first * SECTOR_BYTES + skip, end - skip);
        }
        return first == 0 ? absent.apply(end - skip) : new Run.Hole(end - skip);
    }

    private Run compressed(long place, long grainStart, int skip) throws IOException {
        long start = place;
        long length = Math.min(2L * header.grainBytes(), Math.max(1, file.size() - place));
        if (header.hasMarkers()) {
            ByteBuffer marker = file.read(place, MARKER_BYTES);
            if (marker.getLong(0) != grainStart / SECTOR_BYTES) {
                throw CorruptException.mismatch(
                        "vmdk: the sector in the marker at byte " + place,
                        marker.getLong(0),
                        grainStart / SECTOR_BYTES);
            }
            start += MARKER_BYTES;
            length = CorruptException.requireRange(
                    "vmdk: a compressed grain's size", marker.getInt(8), 1, 2L * header.grainBytes() + SECTOR_BYTES);
        }
        return encoded(start, (int) length, skip, Math.min(header.grainBytes(), header.capacity() - grainStart) - skip);
    }

    private Run encoded(long start, int length, int skip, long bytes) {
        return new Run.Encoded(file, start, length, skip, bytes, () -> {
            ByteBuffer input = ByteBuffer.allocate(length);
            file.read(start, input);
            return Codec.ZLIB.decode(input.flip(), header.grainBytes());
        });
    }

    @Override
    public Placement allocate(long offset, long length) throws IOException {
        if (!checked) {
            requireSoundLayout();
            checked = true;
        }
        Run run = map(offset, length, Run.Hole::new);
        long covered = Math.min(length, run.length());
        if (run instanceof Run.Data data) {
            return Placement.existing(file, data.deviceOffset(), covered);
        }
        long skip = offset % header.grainBytes();
        int grains = (int) (Growth.roundUp(skip + covered, header.grainBytes()) / header.grainBytes());
        List<Long> tables = new ArrayList<>(List.of(tableFor(header.directory(), offset)));
        if (header.redundantDirectory() != 0) {
            tables.add(tableFor(header.redundantDirectory(), offset));
        }
        long place = append(header.grainBytes(), (long) grains * header.grainBytes());
        ByteBuffer entries = ByteBuffer.allocate(4 * grains).order(ByteOrder.LITTLE_ENDIAN);
        for (long i = 0; i < grains; i++) {
            entries.putInt((int) ((place + i * header.grainBytes()) / SECTOR_BYTES));
        }
        for (long table : tables) {
            file.write(table + 4L * indexOf(offset), entries.clear());
        }
        return Placement.existing(file, place + skip, covered);
    }

    private long tableFor(long directory, long offset) throws IOException {
        long sector = sectorAt(directoryEntry(directory, offset));
        if (isStored(sector)) {
            return sector * SECTOR_BYTES;
        }
        long table = append(SECTOR_BYTES, Growth.roundUp(4L * header.entriesPerTable(), SECTOR_BYTES));
        file.write(
                directoryEntry(directory, offset),
                ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(0, (int) (table / SECTOR_BYTES)));
        return table;
    }

    private long append(long alignment, long bytes) throws IOException {
        if (Growth.roundUp(file.size(), alignment) + bytes > (1L << 32) * SECTOR_BYTES) {
            throw new VfsException(Fault.NO_SPACE, "the VMDK file is as large as it can be");
        }
        return Growth.append(file, alignment, bytes);
    }

    private void requireSoundLayout() throws IOException {
        Occupancy parts = new Occupancy("vmdk", file.size(), header.grainBytes());
        parts.claim("the header", 0, SparseHeader.BYTES);
        parts.claim(
                "the descriptor",
                header.descriptorOffset(),
                header.descriptorOffset() == 0 ? 0 : header.descriptorBytes());
        claimTables(parts, header.directory());
        if (header.redundantDirectory() != 0) {
            claimTables(parts, header.redundantDirectory());
        }
        // A new grain must not land where reading would take it for metadata.
        CorruptException.requireRange(
                "vmdk: the end of the metadata",
                header.overhead(),
                0,
                Growth.roundUp(file.size(), header.grainBytes()));
        for (long offset = 0; offset < header.capacity(); offset += header.bytesPerTable()) {
            long table = sectorAt(directoryEntry(header.directory(), offset));
            if (isStored(table)) {
                claimGrains(parts, table * SECTOR_BYTES, offset);
            }
        }
    }

    private void claimTables(Occupancy parts, long directory) throws IOException {
        long tables = Growth.roundUp(header.capacity(), header.bytesPerTable()) / header.bytesPerTable();
        parts.claim("a grain directory", directory, 4 * tables);
        for (long i = 0; i < tables; i++) {
            long table = sectorAt(directory + 4 * i);
            if (isStored(table)) {
                parts.claim("a grain table", table * SECTOR_BYTES, 4L * header.entriesPerTable());
            }
        }
    }

    private void claimGrains(Occupancy parts, long table, long firstOffset) throws IOException {
        ByteBuffer entries = file.read(table, 4 * header.entriesPerTable());
        for (long offset = firstOffset;
                entries.hasRemaining() && offset < header.capacity();
                offset += header.grainBytes()) {
            long grain = Integer.toUnsignedLong(entries.getInt());
            if (isStored(grain)) {
                parts.claim("a grain", grain * SECTOR_BYTES, Math.min(header.grainBytes(), header.capacity() - offset));
            }
        }
    }

    @Override
    public @Nullable String whyReadOnly() {
        return header.isCompressed() ? "it is stream-optimised; convert it first" : null;
    }
}
