package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.unix.Fields;

/** A file's content, from its allocation descriptors (ECMA-167 4/14.14). */
final class Extents implements Mapping {
    static final int EMBEDDED = 3;

    private static final int SHORT = 0;
    private static final int LONG = 1;
    private static final int[] DESCRIPTOR_BYTES = {8, 16, 20};

    private static final int RECORDED = 0;
    private static final int CONTINUATION = 3;
    private static final int CONTINUATION_LENGTH = 20;
    private static final int CONTINUATION_DESCRIPTORS = 24;
    private static final int MAX_EXTENTS = 1_000_000;

    /** The longest list takes 50,000 blocks of 512 bytes. */
    private static final int MAX_CONTINUATIONS = 100_000;

    /** In place of an address, for an extent that reads as zeros. */
    private static final long UNRECORDED = -1;

    private final Partitions partitions;
    private final FileEntry entry;

    /** For each extent, the offset in the file where it ends, and the key of its {@link Address}. */
    private long[] ends = new long[1];

    private long[] addresses = new long[1];
    private int count;
    private long end;

    private record Embedded(ByteBuffer bytes, long size) implements Mapping {
        @Override
        public Run map(long offset, long wanted) {
            return new Run.Inline(bytes.slice((int) offset, (int) (size - offset)));
        }
    }

    private Extents(Partitions partitions, FileEntry entry) {
        this.partitions = partitions;
        this.entry = entry;
    }

    static Mapping read(Partitions partitions, FileEntry entry, int form, ByteBuffer descriptors) throws IOException {
        if (form > EMBEDDED || (form == EMBEDDED && entry.size() > descriptors.limit())) {
            throw entry.damaged(
                    "allocation descriptors of type " + form + " cannot hold its " + entry.size() + " bytes");
        } else if (form == EMBEDDED) {
            return new Embedded(descriptors, entry.size());
        }
        Extents extents = new Extents(partitions, entry);
        Set<Address> seen = new HashSet<>();
        for (Address next = extents.add(form, descriptors); next != null; ) {
            ByteBuffer block = Tag.require(
                    partitions.read(next), Tag.ALLOCATION_EXTENT, next.block(), "the allocation extent descriptor");
            if (!seen.add(next) || u32(block, CONTINUATION_LENGTH) > block.limit() - CONTINUATION_DESCRIPTORS) {
                throw entry.damaged("its allocation descriptors in block " + next.block() + " loop or do not fit");
            }
            if (seen.size() > MAX_CONTINUATIONS) {
                throw new UnsupportedFeatureException("UDF: allocation descriptors in more than 100,000 blocks");
            }
            next = extents.add(form, Fields.slice(block, CONTINUATION_DESCRIPTORS, block.getInt(CONTINUATION_LENGTH)));
        }
        return extents;
    }

    /** Takes in a list, and returns where it goes on. */
    private @Nullable Address add(int form, ByteBuffer list) throws IOException {
        for (int at = 0; at + DESCRIPTOR_BYTES[form] <= list.limit() && end < size(); at += DESCRIPTOR_BYTES[form]) {
            int kind = list.getInt(at) >>> 30;
            int length = list.getInt(at) << 2 >>> 2;
            Address address = switch (form) {
                case SHORT -> new Address(entry.address().partition(), u32(list, at + 4));
                case LONG -> Address.inLongDescriptor(list, at);
                default -> Address.at(list, at + 12);
            };
            if (length == 0) {
                break;
            } else if (kind == CONTINUATION) {
                return address;
            } else if (count == MAX_EXTENTS) {
                throw new UnsupportedFeatureException("UDF: a file of more than 1,000,000 extents");
            } else if (form > LONG && kind == RECORDED && list.getInt(at + 4) != list.getInt(at + 8)) {
                throw new UnsupportedFeatureException("UDF: a compressed extent");
            }
            append(kind == RECORDED ? address.key().low() : UNRECORDED, length);
        }
        return null;
    }

    private void append(long address, int length) {
        if (count == ends.length) {
            ends = Arrays.copyOf(ends, 2 * count);
            addresses = Arrays.copyOf(addresses, 2 * count);
        }
        end += length;
        ends[count] = end;
        addresses[count++] = address;
    }

    @Override
    public long size() {
        return entry.size();
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        if (offset >= end) {
            throw entry.damaged("its extents hold " + end + " bytes, should hold " + size());
        }
        int index = Math.abs(Arrays.binarySearch(ends, 0, count, offset) + 1);
        long left = ends[index] - offset;
        if (addresses[index] == UNRECORDED) {
            return new Run.Hole(left);
        }
        Address address = Address.of(NodeKey.of(addresses[index]));
        long skip = offset - (index == 0 ? 0 : ends[index - 1]);
        return part(partitions.get(address.partition()), address.block() * partitions.blockBytes + skip, left);
    }

    /** Returns the first run of a range of a partition. */
    static Run part(Mapping partition, long offset, long length) throws IOException {
        CorruptException.requireRange("UDF: an offset in a partition", offset, 0, partition.size() - 1);
        long wanted = Math.min(length, partition.size() - offset);
        if (partition.map(offset, wanted) instanceof Run.Data data) {
            return new Run.Data(data.device(), data.deviceOffset(), Math.min(wanted, data.length()));
        }
        throw new CorruptException("UDF: byte " + offset + " of the metadata partition is in use, but is not recorded");
    }
}
