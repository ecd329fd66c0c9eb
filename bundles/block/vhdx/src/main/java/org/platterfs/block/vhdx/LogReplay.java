package org.platterfs.block.vhdx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Growth;
import org.platterfs.support.disks.Guids;

/** Finds the log's active sequence and replays it (section 2.3.3). */
final class LogReplay {
    private static final int SECTOR = 4096;
    private static final int ENTRY = 0x6567_6F6C; // loge
    private static final int ZERO_DESCRIPTOR = 0x6F72_657A; // zero
    private static final int DATA_DESCRIPTOR = 0x6373_6564; // desc
    private static final int DATA_SECTOR = 0x6174_6164; // data
    private static final int ENTRY_LENGTH = 8;
    private static final int TAIL = 12;
    private static final int SEQUENCE_NUMBER = 16;
    private static final int DESCRIPTOR_COUNT = 24;
    private static final int LOG_GUID = 32;
    private static final int FLUSHED_FILE_OFFSET = 48;
    private static final int LAST_FILE_OFFSET = 56;
    private static final int DESCRIPTORS = 64;
    private static final int DESCRIPTOR_BYTES = 32;

    /** Hyper-V's log has 1 MiB. */
    private static final long MAX_LOG_BYTES = 32 << 20;

    private final Device file;
    private final UUID id;
    private final byte[] log;

    /** How many more bytes may be checked, so that a log full of false starts cannot take for ever. */
    private long budget;
    /** And how many more may be zeroed: each 32 bytes of the log can ask for the whole file. */
    private long zeroBudget;

    private record Entry(int offset, ByteBuffer bytes) {
        long sequence() {
            return bytes.getLong(SEQUENCE_NUMBER);
        }
    }

    private LogReplay(Device file, Header header) throws IOException {
        this.file = file;
        this.id = header.logId();
        this.log = new byte
                [(int) CorruptException.requireRange(
                                "vhdx: the log's length", header.log().length(), SECTOR, MAX_LOG_BYTES)
                        / SECTOR
                        * SECTOR];
        this.budget = 16L * log.length;
        this.zeroBudget = 4 * file.size();
        file.read(header.log().offset(), ByteBuffer.wrap(log));
    }

    /** Replays the log, and returns the size that the file is to be taken to have, with zeros after its real end. */
    static long run(Device file, Header header, boolean writable) throws IOException {
        if (header.logId().equals(Guids.NONE)) {
            return 0;
        }
        LogReplay replay = new LogReplay(file, header);
        List<Entry> active = replay.activeSequence();
        if (active.isEmpty()) {
            return 0;
        }
        ByteBuffer head = active.get(active.size() - 1).bytes();
        if (head.getLong(FLUSHED_FILE_OFFSET) > file.size()) {
            throw new CorruptException("vhdx: the file is truncated: its log says that it has "
                    + head.getLong(FLUSHED_FILE_OFFSET) + " bytes");
        }
        long size =
                CorruptException.requireRange("vhdx: the size in the log", head.getLong(LAST_FILE_OFFSET), 0, 1L << 47);
        if (writable && size > file.size()) {
            file.resize(size);
        }
        for (Entry entry : active) {
            replay.apply(entry.bytes());
        }
        return size;
    }

    /** Returns the entries from the tail to the head with the highest number whose tail leads to it. */
    private List<Entry> activeSequence() throws CorruptException {
        Map<Integer, Entry> valid = new HashMap<>();
        for (int offset = 0; offset < log.length; offset += SECTOR) {
            Entry entry = entryAt(offset);
            if (entry != null) {
                valid.put(offset, entry);
            }
        }
        for (Entry head : valid.values().stream()
                .sorted(Comparator.comparingLong(Entry::sequence).reversed())
                .toList()) {
            List<Entry> sequence = new ArrayList<>();
            Entry next = valid.get(head.bytes().getInt(TAIL));
            while (next != null
                    && (sequence.isEmpty()
                            || next.sequence()
                                    == sequence.get(sequence.size() - 1).sequence() + 1)) {
                sequence.add(next);
                if (next.offset() == head.offset()) {
                    return sequence;
                }
                next = valid.get((next.offset() + next.bytes().limit()) % log.length);
            }
        }
        return List.of();
    }

    private @Nullable Entry entryAt(int offset) throws CorruptException {
        ByteBuffer start = ByteBuffer.wrap(log).slice(offset, SECTOR).order(ByteOrder.LITTLE_ENDIAN);
        int length = start.getInt(ENTRY_LENGTH);
        if (start.getInt(0) != ENTRY
                || !Guids.get(start, LOG_GUID).equals(id)
                || length < SECTOR
                || length > log.length
                || length % SECTOR != 0) {
            return null;
        }
        budget -= length;
        if (budget < 0) {
            throw new CorruptException("vhdx: the log's entries overlap");
        }
        int beforeWrap = Math.min(length, log.length - offset);
        ByteBuffer bytes = ByteBuffer.allocate(length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(log, offset, beforeWrap)
                .put(log, 0, length - beforeWrap)
                .flip();
        return Checksums.isValid(bytes, ENTRY) ? new Entry(offset, bytes) : null;
    }

    private void apply(ByteBuffer entry) throws IOException {
        long count = CorruptException.requireRange(
                "vhdx: descriptors of a log entry",
                entry.getInt(DESCRIPTOR_COUNT),
                0,
                (entry.limit() - DESCRIPTORS) / DESCRIPTOR_BYTES);
        int data = (int) Growth.roundUp(DESCRIPTORS + count * DESCRIPTOR_BYTES, SECTOR);
        for (int at = DESCRIPTORS; at < DESCRIPTORS + count * DESCRIPTOR_BYTES; at += DESCRIPTOR_BYTES) {
            long target = entry.getLong(at + 16);
            if (entry.getInt(at) == ZERO_DESCRIPTOR) {
                long length = Math.min(entry.getLong(at + 8), Math.max(0, file.size() - target));
                zeroBudget -=
                        CorruptException.requireRange("vhdx: the bytes that the log zeroes", length, 0, zeroBudget);
                file.zero(target, length);
            } else if (entry.getInt(at) == DATA_DESCRIPTOR
                    && data < entry.limit()
                    && entry.getInt(data) == DATA_SECTOR) {
                // The sector's first eight and last four bytes gave way to its signature and number, and are in the
                // descriptor.
                ByteBuffer sector = ByteBuffer.allocate(SECTOR)
                        .put(entry.slice(at + 8, 8))
                        .put(entry.slice(data + 8, SECTOR - 12))
                        .put(entry.slice(at + 4, 4));
                file.write(target, sector.flip());
                data += SECTOR;
            } else {
                throw new CorruptException("vhdx: a log entry has a descriptor that is not known, or lacks its data");
            }
        }
    }
}
