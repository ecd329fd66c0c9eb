package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;

/** Extended attributes. An inode holds the index of a set, and a value that several sets have may be stored once. */
final class XattrTable {
    private static final List<String> PREFIXES = List.of("user.", "trusted.", "security.");
    private static final int OUT_OF_LINE = 0x100;
    private static final int HEADER_BYTES = 16;
    private static final int ENTRY_BYTES = 16;
    private static final int MAX_ATTRIBUTES = 16_384;
    private static final int MAX_VALUE_BYTES = 65_536;
    private static final int MAX_SET_BYTES = 16 << 20;

    private XattrTable() {}

    static Map<String, byte[]> read(Blocks blocks, int index) throws IOException {
        long table = blocks.superblock().xattrTable();
        if (table == -1) {
            return Map.of();
        }
        ByteBuffer header = blocks.read(table, HEADER_BYTES);
        long pairs = header.getLong(0);
        long number = CorruptException.requireRange(
                "SquashFS: the index of a set of attributes", Integer.toUnsignedLong(index), 0, u32(header, 8) - 1);
        ByteBuffer set = blocks.tableEntry(table + HEADER_BYTES, number, ENTRY_BYTES);
        long count = CorruptException.requireRange(
                "SquashFS: the number of a file's attributes", u32(set, 8), 0, MAX_ATTRIBUTES);
        MetadataReader reader = new MetadataReader(blocks, MetadataReader.Position.of(pairs, set.getLong(0)), table);
        Map<String, byte[]> attributes = new LinkedHashMap<>();
        long total = 0;
        for (long i = 0; i < count; i++) {
            ByteBuffer key = reader.read(4);
            int prefix = u16(key, 0) & ~OUT_OF_LINE;
            String name = Names.decode(reader.readBytes(u16(key, 2)));
            byte[] value;
            if ((u16(key, 0) & OUT_OF_LINE) == 0) {
                value = value(reader);
            } else {
                long reference = reader.read(Integer.BYTES + Long.BYTES).getLong(Integer.BYTES);
                value = value(new MetadataReader(blocks, MetadataReader.Position.of(pairs, reference), table));
            }
            total = CorruptException.requireRange(
                    "SquashFS: the size of a file's attributes",
                    total + name.length() + value.length,
                    0,
                    MAX_SET_BYTES);
            if (prefix >= PREFIXES.size()) {
                throw new UnsupportedFeatureException("SquashFS: an extended attribute in namespace " + prefix);
            }
            attributes.put(PREFIXES.get(prefix) + name, value);
        }
        return attributes;
    }

    private static byte[] value(MetadataReader reader) throws IOException {
        return reader.readBytes((int) CorruptException.requireRange(
                "SquashFS: the size of an attribute", u32(reader.read(4), 0), 0, MAX_VALUE_BYTES));
    }
}
