package org.platterfs.block.vhdx;

import java.io.IOException;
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
import org.platterfs.support.disks.Parents;
import org.platterfs.support.disks.SectorBitmap;

/** An open disk. It does not use the format's log for writing: the core's commit does that job. */
final class VhdxDisk implements Layer, WritableMapping {
    private final Device file;
    private final Header header;
    private final BlockTable table;
    private final Metadata metadata;
    private final @Nullable Device parent;
    private final DriverContext context;
    private boolean modified;

    VhdxDisk(Device file, Header header, BlockTable table, @Nullable Device parent, DriverContext context) {
        this.file = file;
        this.header = header;
        this.table = table;
        this.metadata = table.metadata;
        this.parent = parent;
        this.context = context;
    }

    @Override
    public List<Child> children() {
        return List.of(Child.disk(metadata.sectorBytes(), this));
    }

    @Override
    public long size() {
        return metadata.size();
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        BlockTable.Entry block = table.block(offset);
        int skip = (int) (offset % metadata.blockBytes());
        long length = (long) metadata.blockBytes() - skip;
        if (block.state() == BlockTable.PARTIALLY_PRESENT) {
            SectorBitmap bitmap = table.bitmap(offset);
            int sector = skip / metadata.sectorBytes();
            int limit = (int) Math.min(
                    metadata.blockBytes() / metadata.sectorBytes(), sector + wanted / metadata.sectorBytes() + 2);
            length = (long) bitmap.endOfRun(sector, limit) * metadata.sectorBytes() - skip;
            if (!bitmap.holds(sector)) {
                return Parents.run(parent, offset, length);
            }
        }
        if (block.isPresent()) {
            return table.data(block.offset() + skip, length);
        }
        return block.state() == BlockTable.NOT_PRESENT ? Parents.run(parent, offset, length) : new Run.Hole(length);
    }

    @Override
    public Placement allocate(long offset, long length) throws IOException {
        if (!modified) {
            table.requireSoundLayout(header.log());
            header.update(file, context.random(), true);
            modified = true;
        }
        BlockTable.Entry block = table.block(offset);
        if (block.state() == BlockTable.PARTIALLY_PRESENT) {
            throw new CorruptException("vhdx: a disk without a parent has a block that is partly present");
        }
        long skip = offset % metadata.blockBytes();
        return Placement.existing(
                file,
                (block.isPresent() ? block.offset() : table.add(offset)) + skip,
                Math.min(length, metadata.blockBytes() - skip));
    }

    @Override
    public @Nullable String whyReadOnly() {
        return parent == null ? null : "it is a differencing disk";
    }
}
