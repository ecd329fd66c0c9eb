package org.platterfs.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/** The master file table: finds records, and gathers a file's attributes from all of its records. */
final class Mft {
    static final long LOG_FILE = 2;
    static final long VOLUME = 3;
    static final long ROOT = 5;
    static final long BITMAP = 6;
    static final long UP_CASE = 10;
    static final long FIRST_USER_RECORD = 16;

    /** Windows stops at 256 KiB. */
    private static final int MAX_LIST_BYTES = 1 << 20;

    /** What the longest list of Windows can name, in records of 4 KiB. */
    private static final int MAX_EXTENSION_BYTES = 32 << 20;

    /** More than the longest list can name. A record can hold thousands that none names. */
    private static final int MAX_ATTRIBUTES = 65_536;

    private static final int LIST_ENTRY_BYTES = 0x1A;

    final Device device;
    final BootSector boot;
    private final RunList runs;
    private final long records;

    Mft(Device device, BootSector boot, Consumer<String> warn) throws IOException {
        this.device = device;
        this.boot = boot;
        FileRecord self;
        try {
            self = firstRecord(boot.mftCluster());
        } catch (CorruptException e) {
            self = firstRecord(CorruptException.requireRange(
                    "NTFS: the cluster of $MFTMirr", boot.mirrorCluster(), 0, boot.clusters() - 1));
            warn.accept(e.getReason() + "; its copy in $MFTMirr is used");
        }
        Attribute start = new MftFile(self, self.attributes()).require(Attribute.DATA, "");
        runs = runs(List.of(start));
        records = start.initialisedSize() / boot.recordBytes();
        // The records that hold the later parts of the run list lie in the earlier parts.
        gather(self, part -> {
            if (part.type() == Attribute.DATA && part.name().isEmpty() && part.lowestVcn() > 0) {
                runs.append(part);
            }
        });
    }

    private interface Collector {
        void add(Attribute attribute) throws IOException;
    }

    /** Returns the file with a reference. A sequence number of 0 matches any. */
    MftFile file(long reference) throws IOException {
        FileRecord base = record(reference);
        if (base.base() != 0) {
            throw FileRecord.damaged(base.number(), "it is named as a file, but only extends another record");
        }
        List<Attribute> attributes = new ArrayList<>();
        gather(base, attributes::add);
        return new MftFile(base, attributes);
    }

    RunList runs(List<Attribute> parts) throws IOException {
        return new RunList(device, boot, parts);
    }

    private FileRecord firstRecord(long cluster) throws IOException {
        byte[] bytes = new byte[boot.recordBytes()];
        device.read(cluster * boot.clusterBytes(), bytes.length).get(0, bytes);
        return FileRecord.parse(0, bytes);
    }

    private FileRecord record(long reference) throws IOException {
        long number = FileRecord.numberOf(reference);
        if (number >= records) {
            throw FileRecord.damaged(number, "the MFT has only " + records + " records");
        }
        FileRecord record = FileRecord.parse(number, runs.copy(number * boot.recordBytes(), boot.recordBytes(), true));
        if (reference != number && reference != record.reference()) {
            throw FileRecord.damaged(
                    number, "its sequence number is " + record.sequence() + ", should be " + (reference >>> 48));
        }
        return record;
    }

    private void gather(FileRecord base, Collector collector) throws IOException {
        Attribute list = new MftFile(base, base.attributes()).find(Attribute.ATTRIBUTE_LIST, "");
        if (list == null) {
            for (Attribute attribute : base.attributes()) {
                collector.add(attribute);
            }
            return;
        }
        ByteBuffer entries = entries(list);
        Map<Long, FileRecord> holders = new HashMap<>(Map.of(base.number(), base));
        int attributes = 0;
        int at = 0;
        while (at < entries.limit()) {
            int length = at + LIST_ENTRY_BYTES > entries.limit() ? 0 : entries.getChar(at + 4);
            if (length < LIST_ENTRY_BYTES) {
                throw list.damaged("has an entry of " + length + " bytes at byte " + at);
            }
            long reference = entries.getLong(at + 0x10);
            FileRecord holder = holders.get(FileRecord.numberOf(reference));
            if (holder == null) {
                if (holders.size() > MAX_EXTENSION_BYTES / boot.recordBytes()) {
                    throw new UnsupportedFeatureException("NTFS: file with more than 32 MiB of MFT records");
                }
                holder = extension(base, reference);
                holders.put(holder.number(), holder);
                attributes += holder.attributes().size();
                if (attributes > MAX_ATTRIBUTES) {
                    throw new UnsupportedFeatureException("NTFS: file with more than 65,536 attributes");
                }
            }
            collector.add(listed(holder, entries.getInt(at), entries.getChar(at + 0x18)));
            at += length;
        }
    }

    private ByteBuffer entries(Attribute list) throws IOException {
        if (list.isResident()) {
            return list.value(0);
        }
        if (list.size() > MAX_LIST_BYTES) {
            throw list.damaged("has " + list.size() + " bytes, should have at most " + MAX_LIST_BYTES);
        }
        return ByteBuffer.wrap(runs(List.of(list)).copy(0, (int) list.size(), true))
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    private FileRecord extension(FileRecord base, long reference) throws IOException {
        FileRecord record = record(reference);
        if (record.base() != base.reference()) {
            throw CorruptException.mismatch(
                    "NTFS: the base of MFT record " + record.number(), record.base(), base.reference());
        }
        return record;
    }

    private static Attribute listed(FileRecord holder, int type, int instance) throws CorruptException {
        for (Attribute attribute : holder.attributes()) {
            if (attribute.type() == type && attribute.instance() == instance) {
                return attribute;
            }
        }
        throw FileRecord.damaged(
                holder.number(),
                "it lacks the listed attribute 0x" + Integer.toHexString(type) + ", instance " + instance);
    }
}
