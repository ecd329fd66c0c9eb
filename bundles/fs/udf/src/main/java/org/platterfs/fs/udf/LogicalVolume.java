package org.platterfs.fs.udf;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.spi.Device;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.unix.Fields;

/** The descriptors that prevail in the volume descriptor sequence (ECMA-167 3/8.4). */
final class LogicalVolume {
    private static final int SEQUENCE_NUMBER = 16;
    private static final int NEXT_SEQUENCE = 20;
    private static final int VOLUME_SET_IDENTIFIER = 72;

    private static final int PARTITION_NUMBER = 22;
    private static final int PARTITION_START = 188;
    private static final int PARTITION_LENGTH = 192;

    private static final int IDENTIFIER = 84;
    private static final int BLOCK_SIZE = 212;
    private static final int FILE_SET = 248;
    private static final int MAP_TABLE_LENGTH = 264;
    private static final int MAP_COUNT = 268;
    private static final int INTEGRITY_SEQUENCE = 432;
    private static final int MAPS = 440;

    private static final int MAX_DESCRIPTORS = 1024;
    private static final int MAX_MAPS = 64;

    final Device device;
    final int blockBytes;

    private final Map<Integer, ByteBuffer> partitions = new HashMap<>();
    private final Map<Integer, ByteBuffer> others = new HashMap<>();
    private final ByteBuffer descriptor;

    private LogicalVolume(Device device, int blockBytes, Anchor.Span sequence) throws IOException {
        this.device = device;
        this.blockBytes = blockBytes;
        readSequence(sequence);
        ByteBuffer found = others.get(Tag.LOGICAL_VOLUME);
        if (found == null || partitions.isEmpty()) {
            throw new CorruptException("UDF: the descriptors from block " + sequence.block()
                    + " lack the logical volume or its partition");
        } else if (found.getInt(BLOCK_SIZE) != blockBytes) {
            throw CorruptException.mismatch("UDF: the logical block size", u32(found, BLOCK_SIZE), blockBytes);
        }
        descriptor = found;
    }

    static LogicalVolume read(Device device) throws IOException {
        Anchor anchor = Anchor.find(device);
        try {
            return new LogicalVolume(device, anchor.blockBytes(), anchor.main());
        } catch (CorruptException main) {
            try {
                return new LogicalVolume(device, anchor.blockBytes(), anchor.reserve());
            } catch (CorruptException reserve) {
                main.addSuppressed(reserve);
                throw main;
            }
        }
    }

    private void readSequence(Anchor.Span first) throws IOException {
        Anchor.Span span = first;
        long done = 0;
        for (int count = 0; done < span.bytes() / blockBytes; count++) {
            CorruptException.requireRange("UDF: the number of volume descriptors", count, 0, MAX_DESCRIPTORS);
            long block = span.block() + done;
            ByteBuffer bytes = readDescriptor(block);
            int tag = Tag.identifier(bytes);
            if (tag == 0 || tag == Tag.TERMINATOR) {
                return;
            }
            Tag.require(bytes, tag, block, "the volume descriptor");
            done += bytes.limit() / blockBytes;
            if (tag == Tag.VOLUME_POINTER) {
                span = Anchor.Span.at(bytes, NEXT_SEQUENCE);
                done = 0;
            } else if (tag == Tag.PARTITION) {
                partitions.merge(u16(bytes, PARTITION_NUMBER), bytes, LogicalVolume::prevailing);
            } else {
                others.merge(tag, bytes, LogicalVolume::prevailing);
            }
        }
    }

    private static ByteBuffer prevailing(ByteBuffer one, ByteBuffer later) {
        return u32(later, SEQUENCE_NUMBER) >= u32(one, SEQUENCE_NUMBER) ? later : one;
    }

    /** Returns the blocks of a descriptor, which may be more than one. */
    ByteBuffer readDescriptor(long block) throws IOException {
        int blocks = (Tag.coveredBytes(device.read(block * blockBytes, Tag.BYTES)) + blockBytes - 1) / blockBytes;
        return device.read(block * blockBytes, blocks * blockBytes);
    }

    String label() {
        return Cs0.field(descriptor, IDENTIFIER, 128);
    }

    /** The first 16 characters of the volume set's name are to be unique, and the first 8 to be hexadecimal (UDF 2.2.2.5). */
    String uuid() {
        ByteBuffer primary = others.get(Tag.PRIMARY_VOLUME);
        byte[] name = Names.encode(primary == null ? "" : Cs0.field(primary, VOLUME_SET_IDENTIFIER, 128));
        byte[] unique = Arrays.copyOf(name, 16);
        int digits = 0;
        while (digits < unique.length && HexFormat.isHexDigit(unique[digits])) {
            digits++;
        }
        int kept = digits / 8 * 8;
        return name.length < 8
                ? ""
                : new String(unique, 0, kept, US_ASCII).toLowerCase(Locale.ROOT)
                        + HexFormat.of().formatHex(unique, kept, kept + (16 - kept) / 2);
    }

    Address fileSet() {
        return Address.inLongDescriptor(descriptor, FILE_SET);
    }

    long fileSetBytes() {
        return u32(descriptor, FILE_SET);
    }

    Anchor.Span integritySequence() {
        return Anchor.Span.at(descriptor, INTEGRITY_SEQUENCE);
    }

    List<ByteBuffer> partitionMaps() throws CorruptException {
        long end = MAPS
                + CorruptException.requireRange(
                        "UDF: the length of the partition maps",
                        u32(descriptor, MAP_TABLE_LENGTH),
                        0,
                        (long) descriptor.limit() - MAPS);
        long count = CorruptException.requireRange(
                "UDF: the number of partition maps", u32(descriptor, MAP_COUNT), 1, MAX_MAPS);
        List<ByteBuffer> maps = new ArrayList<>();
        for (int at = MAPS; maps.size() < count; ) {
            int length = (int) CorruptException.requireRange(
                    "UDF: the length of a partition map", at + 2 > end ? 0 : u8(descriptor, at + 1), 6, end - at);
            maps.add(Fields.slice(descriptor, at, length));
            at += length;
        }
        return maps;
    }

    /** Returns the room that the partition with a number takes. */
    Slice partition(int number) throws CorruptException {
        ByteBuffer found = partitions.get(number);
        if (found == null) {
            throw new CorruptException("UDF: partition " + number + " has no descriptor");
        }
        return new Slice(device, u32(found, PARTITION_START) * blockBytes, u32(found, PARTITION_LENGTH) * blockBytes);
    }

    long totalBytes() {
        return partitions.values().stream()
                .mapToLong(found -> u32(found, PARTITION_LENGTH) * blockBytes)
                .sum();
    }
}
