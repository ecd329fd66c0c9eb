package org.platterfs.block.vhd;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Placement;
import org.platterfs.spi.Run;
import org.platterfs.spi.WritableMapping;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Occupancy;
import org.platterfs.support.disks.Parents;
import org.platterfs.support.disks.SectorBitmap;

/** A disk whose blocks are added as they are written. Each starts with a bitmap of the sectors that it holds. */
final class DynamicDisk implements Layer, WritableMapping {
    private static final int SECTOR_BYTES = 512;
    private static final int UNUSED = -1;

    private final Device file;
    private final Footer footer;
    private final DynamicHeader header;
    private final @Nullable Device parent;
    private final int sectors;
    private final int bitmapBytes;
    private boolean checked;

    DynamicDisk(Device file, Footer footer, DynamicHeader header, @Nullable Device parent) {
        this.file = file;
        this.footer = footer;
        this.header = header;
        this.parent = parent;
        this.sectors = header.blockBytes() / SECTOR_BYTES;
        this.bitmapBytes = (int) Growth.roundUp((sectors + 7) / 8, SECTOR_BYTES);
    }

    @Override
    public List<Child> children() {
        return List.of(Child.disk(SECTOR_BYTES, this));
    }

    @Override
    public long size() {
        return footer.size();
    }

    private long entryOffset(long offset) {
        return header.tableOffset() + offset / header.blockBytes() * 4;
    }

    /** Returns where the block for an offset starts, with its bitmap; or -1. */
    private long blockAt(long offset) throws IOException {
        int sector = Footer.bigEndian(file, entryOffset(offset), 4).getInt();
        return sector == UNUSED
                ? -1
                : CorruptException.requireRange("vhd: a block's sector", Integer.toUnsignedLong(sector), 3, 1L << 32)
                        * SECTOR_BYTES;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        long block = blockAt(offset);
        int skip = (int) (offset % header.blockBytes());
        if (block < 0) {
            return Parents.run(parent, offset, header.blockBytes() - skip);
        }
        if (block < header.tableOffset() + tableBytes()
                && header.tableOffset() < block + bitmapBytes + header.blockBytes()) {
            throw new CorruptException("vhd: a block at byte " + block + " overlaps the block table");
        }
        SectorBitmap bitmap = new SectorBitmap(file.read(block, bitmapBytes), true);
        int sector = skip / SECTOR_BYTES;
        long length = (long) bitmap.endOfRun(sector, (int) Math.min(sectors, sector + wanted / SECTOR_BYTES + 2))
                        * SECTOR_BYTES
                - skip;
        return bitmap.holds(sector)
                ? new Run.Data(file, block + bitmapBytes + skip, length)
                : Parents.run(parent, offset, length);
    }

    @Override
    public Placement allocate(long offset, long length) throws IOException {
        if (!checked) {
            requireSoundLayout();
            checked = true;
        }
        long block = blockAt(offset);
        if (block < 0) {
            block = addBlock(offset);
        }
        holdAllSectors(block);
        long skip = offset % header.blockBytes();
        return Placement.existing(file, block + bitmapBytes + skip, Math.min(length, header.blockBytes() - skip));
    }

    /** Adds a block after the old footer, which stays where it is: so a crash leaves a file that ends in a footer. */
    private long addBlock(long offset) throws IOException {
        long block = Growth.roundUp(file.size() + bitmapBytes, 4096) - bitmapBytes;
        if (block / SECTOR_BYTES >= Integer.toUnsignedLong(UNUSED)) {
            throw new VfsException(Fault.NO_SPACE, "the VHD file is as large as it can be");
        }
        long end = block + bitmapBytes + header.blockBytes();
        Growth.claim(file, block, end + Footer.BYTES - block);
        file.write(end, footer.bytes().duplicate());
        file.write(entryOffset(offset), ByteBuffer.allocate(4).putInt(0, (int) (block / SECTOR_BYTES)));
        return block;
    }

    private void requireSoundLayout() throws IOException {
        Occupancy parts = new Occupancy("vhd", file.size(), header.blockBytes());
        parts.claim("the footer's copy", 0, Footer.BYTES);
        parts.claim("the dynamic header", footer.headerOffset(), DynamicHeader.BYTES);
        parts.claim("the block table", header.tableOffset(), tableBytes());
        long last = Footer.locate(file);
        parts.claim("the footer", last, last == 0 ? 0 : file.size() - last);
        for (long offset = 0; offset < size(); offset += header.blockBytes()) {
            long block = blockAt(offset);
            if (block >= 0) {
                parts.claim("a block", block, (long) bitmapBytes + header.blockBytes());
            }
        }
    }

    private long tableBytes() {
        return Growth.roundUp(size(), header.blockBytes()) / header.blockBytes() * 4;
    }

    private void holdAllSectors(long block) throws IOException {
        SectorBitmap bitmap = new SectorBitmap(file.read(block, bitmapBytes), true);
        if (bitmap.holds(0) && bitmap.endOfRun(0, sectors) == sectors) {
            return;
        }
        for (int sector = 0; sector < sectors; sector = bitmap.endOfRun(sector, sectors)) {
            if (!bitmap.holds(sector)) {
                file.zero(
                        block + bitmapBytes + (long) sector * SECTOR_BYTES,
                        (long) (bitmap.endOfRun(sector, sectors) - sector) * SECTOR_BYTES);
            }
        }
        byte[] full = new byte[bitmapBytes];
        Arrays.fill(full, (byte) -1);
        file.write(block, ByteBuffer.wrap(full));
    }

    @Override
    public @Nullable String whyReadOnly() {
        return parent != null ? "it is a differencing disk" : footer.whyReadOnly();
    }
}
