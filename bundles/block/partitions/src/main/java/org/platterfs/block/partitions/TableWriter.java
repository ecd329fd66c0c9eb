package org.platterfs.block.partitions;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.PartitionTable;
import org.platterfs.api.VfsException;
import org.platterfs.block.partitions.BootRecord.Slot;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.support.disks.Guids;

/** Makes a table, in which each partition starts on a whole mebibyte. It writes nothing until all is found to fit. */
final class TableWriter {
    private static final int ALIGNMENT_BYTES = 1 << 20;
    private static final int GPT_ENTRIES = 128;

    private record Range(long first, long count) {
        long end() {
            return first + count;
        }
    }

    private final Device device;
    private final List<PartitionTable.Partition> wanted;
    private final DriverContext context;
    private final int sectorBytes;
    private final long sectors;
    private final int alignment;

    TableWriter(Device device, int sectorBytes, List<PartitionTable.Partition> wanted, DriverContext context)
            throws VfsException {
        this.device = device;
        this.wanted = wanted;
        this.context = context;
        this.sectorBytes = sectorBytes;
        sectors = device.size() / sectorBytes;
        alignment = ALIGNMENT_BYTES / sectorBytes;
        if (device.size() < ALIGNMENT_BYTES) {
            throw new VfsException(Fault.NO_SPACE, "the disk is too small for a partition table, which takes 1 MiB");
        } else if (wanted.size() > GPT_ENTRIES) {
            throw new VfsException(Fault.INVALID, "a table holds at most " + GPT_ENTRIES + " partitions");
        }
    }

    void writeGpt() throws IOException {
        ByteBuffer entries =
                ByteBuffer.allocate(GPT_ENTRIES * GptHeader.MIN_ENTRY_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        int entrySectors = entries.limit() / sectorBytes;
        long last = sectors - 1;
        long backupEntries = last - entrySectors;
        List<Range> ranges = place(backupEntries, wanted.size());
        for (int i = 0; i < ranges.size(); i++) {
            String label = Names.toUtf16(wanted.get(i).label());
            if (label == null || label.length() > Gpt.NAME_UNITS) {
                throw new VfsException(
                        Fault.INVALID, "a partition's label has at most " + Gpt.NAME_UNITS + " characters");
            }
            int at = i * GptHeader.MIN_ENTRY_BYTES;
            Guids.put(
                    entries,
                    at + Gpt.PARTITION_TYPE_GUID,
                    PartitionType.forGpt(wanted.get(i).type()));
            Guids.put(entries, at + Gpt.UNIQUE_PARTITION_GUID, Guids.random(context.random()));
            entries.putLong(at + Gpt.STARTING_LBA, ranges.get(i).first)
                    .putLong(at + Gpt.ENDING_LBA, ranges.get(i).end() - 1)
                    .put(at + Gpt.PARTITION_NAME, label.getBytes(UTF_16LE));
        }
        UUID disk = Guids.random(context.random());
        Slot protective = new Slot(0, Slot.PROTECTIVE, 1, Math.min(last, BootRecord.MAX_SECTORS));
        device.write(0, new BootRecord(0, List.of(protective)).encode());
        for (boolean primary : new boolean[] {true, false}) {
            GptHeader header = new GptHeader(
                    primary ? 1 : last,
                    primary ? last : 1,
                    2L + entrySectors,
                    backupEntries - 1,
                    disk,
                    primary ? 2 : backupEntries,
                    GPT_ENTRIES,
                    GptHeader.MIN_ENTRY_BYTES,
                    GptHeader.crc(entries));
            device.write(header.own() * sectorBytes, header.encode());
            device.write(header.entriesAt() * sectorBytes, entries.duplicate());
        }
    }

    /** Of more than four partitions, those after the third are logical. The first is active, for boot code to find. */
    void writeMbr() throws IOException {
        int primaries = wanted.size() > BootRecord.SLOTS ? BootRecord.SLOTS - 1 : wanted.size();
        List<Range> ranges = place(Math.min(sectors, BootRecord.MAX_SECTORS), primaries);
        List<Slot> slots = new ArrayList<>();
        for (int i = 0; i < ranges.size(); i++) {
            if (!wanted.get(i).label().isEmpty()) {
                throw new VfsException(Fault.INVALID, "an MBR cannot keep a partition's label");
            }
            int type = PartitionType.forMbr(wanted.get(i).type());
            slots.add(new Slot(i == 0 ? Slot.ACTIVE : 0, type, ranges.get(i).first, ranges.get(i).count));
        }
        List<Slot> master = new ArrayList<>(slots.subList(0, primaries));
        if (primaries < slots.size()) {
            master.add(writeLogical(slots.subList(primaries, slots.size())));
        }
        device.write(0, new BootRecord(context.random().nextInt(), master).encode());
    }

    /** Puts each one's boot record a mebibyte before it, and returns the extended partition around them. */
    private Slot writeLogical(List<Slot> logical) throws IOException {
        long start = logical.get(0).first() - alignment;
        for (int i = 0; i < logical.size(); i++) {
            Slot slot = logical.get(i);
            List<Slot> slots = new ArrayList<>(List.of(new Slot(0, slot.type(), alignment, slot.count())));
            if (i + 1 < logical.size()) {
                Slot next = logical.get(i + 1);
                slots.add(new Slot(0, Slot.EXTENDED, next.first() - alignment - start, alignment + next.count()));
            }
            long sector = slot.first() - alignment;
            device.write(sector * sectorBytes, new BootRecord(0, slots).encode(sector, start));
        }
        return new Slot(0, Slot.EXTENDED, start, logical.get(logical.size() - 1).end() - start);
    }

    /** Lays the partitions out before the sector {@code end}, with a gap before each that comes after the primaries. */
    private List<Range> place(long end, int primaries) throws VfsException {
        List<Range> ranges = new ArrayList<>();
        long next = alignment;
        for (PartitionTable.Partition partition : wanted) {
            long first = next + (ranges.size() >= primaries ? alignment : 0);
            long room = Math.max(0, end - first);
            int number = ranges.size() + 1;
            long count;
            if (partition.sizeBytes() == PartitionTable.Partition.REST && number == wanted.size()) {
                count = room >= alignment ? room / alignment * alignment : Math.max(room, 1);
            } else if (partition.sizeBytes() > 0) {
                count = (partition.sizeBytes() - 1) / sectorBytes + 1;
            } else {
                throw new VfsException(
                        Fault.INVALID, "partition " + number + " needs a size: only the last can take the rest");
            }
            if (count > room) {
                throw new VfsException(
                        Fault.NO_SPACE,
                        String.format(
                                Locale.ROOT,
                                "partition %d does not fit in the %,d bytes that are left",
                                number,
                                room * sectorBytes));
            }
            ranges.add(new Range(first, count));
            next = (first + count + alignment - 1) / alignment * alignment;
        }
        return ranges;
    }
}
