package org.platterfs.block.ubi;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.Flash;

/**
 * An entry of the volume table.
 *
 * @param blockBytes the size of a logical block, less the padding that the volume's alignment asks for
 * @param updating whether an update was begun and not finished
 */
record VolumeRecord(int id, String name, long reservedBlocks, int blockBytes, boolean isStatic, boolean updating) {
    static final int MAX_VOLUMES = 128;

    private static final int BYTES = 172;
    private static final int STATIC = 2;

    private static final int RESERVED_PEBS = 0;
    private static final int DATA_PAD = 8;
    private static final int VOL_TYPE = 12;
    private static final int UPD_MARKER = 13;
    private static final int NAME_LEN = 14;
    private static final int NAME = 16;
    private static final int CRC = 168;

    /** There are two copies, and the first is written first. */
    static List<VolumeRecord> readTable(EraseBlocks blocks) throws IOException {
        try {
            return readCopy(blocks, 0);
        } catch (CorruptException first) {
            try {
                return readCopy(blocks, 1);
            } catch (CorruptException second) {
                first.addSuppressed(second);
                throw first;
            }
        }
    }

    private static List<VolumeRecord> readCopy(EraseBlocks blocks, int copy) throws IOException {
        VolumeHeader header = blocks.find(EraseBlocks.LAYOUT_VOLUME, copy);
        if (header == null) {
            throw new CorruptException("UBI: there is no volume table");
        }
        int dataBytes = blocks.geometry.dataBytes();
        int count = Math.min(MAX_VOLUMES, dataBytes / BYTES);
        ByteBuffer table = blocks.read(header.dataStart(), count * BYTES);
        Map<String, VolumeRecord> volumes = new LinkedHashMap<>();
        for (int id = 0; id < count; id++) {
            ByteBuffer bytes = Fields.slice(table, id * BYTES, BYTES);
            int crc = Flash.crcFromOnes(bytes, 0, CRC);
            if (!Checksum.matches(bytes.getInt(CRC), crc)) {
                throw CorruptException.mismatch(
                        "UBI: the checksum of record " + id + " in the volume table",
                        u32(bytes, CRC),
                        Integer.toUnsignedLong(crc));
            } else if (bytes.getInt(RESERVED_PEBS) != 0) {
                VolumeRecord volume = parse(id, bytes, dataBytes);
                if (volumes.put(volume.name(), volume) != null) {
                    throw new CorruptException("UBI: two volumes are named " + volume.name());
                }
            }
        }
        return List.copyOf(volumes.values());
    }

    private static VolumeRecord parse(int id, ByteBuffer bytes, int dataBytes) throws CorruptException {
        int nameBytes =
                (int) CorruptException.requireRange("UBI: the length of a volume's name", u16(bytes, NAME_LEN), 1, 127);
        int padding =
                (int) CorruptException.requireRange("UBI: a volume's padding", u32(bytes, DATA_PAD), 0, dataBytes - 1L);
        long type = CorruptException.requireRange("UBI: a volume's type", u8(bytes, VOL_TYPE), 1, STATIC);
        // These two characters have a meaning in a volume's selector.
        String name = Names.decode(bytes, NAME, nameBytes).replace(':', '_').replace('=', '_');
        return new VolumeRecord(
                id, name, u32(bytes, RESERVED_PEBS), dataBytes - padding, type == STATIC, bytes.get(UPD_MARKER) != 0);
    }
}
