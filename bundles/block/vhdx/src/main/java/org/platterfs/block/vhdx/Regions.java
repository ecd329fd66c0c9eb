package org.platterfs.block.vhdx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Guids;

/** The region table (section 2.2.3): where the block table, the metadata and the regions of other programs are. */
record Regions(Region table, Region metadata, List<Region> others) {
    static final long MIB = 1 << 20;

    private static final long[] OFFSETS = {192 * 1024, 256 * 1024};
    private static final int BYTES = 64 * 1024;
    private static final int SIGNATURE = 0x6967_6572; // regi
    private static final int ENTRY_COUNT = 8;
    private static final int ENTRIES = 16;
    private static final int ENTRY_BYTES = 32;
    private static final UUID TABLE = UUID.fromString("2DC27766-F623-4200-9D64-115E9BFD4A08");
    private static final UUID METADATA = UUID.fromString("8B7CA206-4790-4B9A-B8FE-575F050F886E");

    record Region(long offset, long length) {
        long end() {
            return offset + length;
        }

        boolean overlaps(long start, long bytes) {
            return start < end() && offset < start + bytes;
        }
    }

    static Regions read(Device file) throws IOException {
        for (long offset : OFFSETS) {
            ByteBuffer fields = file.read(offset, BYTES);
            if (Checksums.isValid(fields, SIGNATURE)) {
                return parse(fields);
            }
        }
        throw new CorruptException("vhdx: neither region table has its signature and checksum");
    }

    private static Regions parse(ByteBuffer fields) throws IOException {
        Map<UUID, Region> found = new HashMap<>();
        long count = CorruptException.requireRange("vhdx: number of regions", fields.getInt(ENTRY_COUNT), 0, 2047);
        for (int at = ENTRIES; at < ENTRIES + count * ENTRY_BYTES; at += ENTRY_BYTES) {
            UUID id = Guids.get(fields, at);
            if (!id.equals(TABLE) && !id.equals(METADATA) && (fields.getInt(at + 28) & 1) != 0) {
                throw new UnsupportedFeatureException("vhdx: required region " + id);
            }
            long offset =
                    CorruptException.requireRange("vhdx: a region's offset", fields.getLong(at + 16), MIB, 1L << 60);
            found.put(id, new Region(offset, Integer.toUnsignedLong(fields.getInt(at + 24))));
        }
        Region table = found.remove(TABLE);
        Region metadata = found.remove(METADATA);
        if (table == null || metadata == null) {
            throw new CorruptException("vhdx: the region table lacks the block table or the metadata");
        }
        return new Regions(table, metadata, List.copyOf(found.values()));
    }

    void write(Device file) throws IOException {
        ByteBuffer fields = Checksums.start(BYTES, SIGNATURE).putInt(ENTRY_COUNT, 2);
        put(fields, ENTRIES, TABLE, table);
        put(fields, ENTRIES + ENTRY_BYTES, METADATA, metadata);
        for (long offset : OFFSETS) {
            file.write(offset, Checksums.seal(fields).duplicate());
        }
    }

    private static void put(ByteBuffer fields, int at, UUID id, Region region) {
        Guids.put(fields, at, id);
        fields.putLong(at + 16, region.offset())
                .putInt(at + 24, (int) region.length())
                .putInt(at + 28, 1);
    }
}
