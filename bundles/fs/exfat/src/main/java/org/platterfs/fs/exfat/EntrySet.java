package org.platterfs.fs.exfat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.dos.Allocation;
import org.platterfs.support.dos.DosTime;
import org.platterfs.support.dos.FileRecord;
import org.platterfs.support.dos.SlotReader;

/** A file entry with its stream extension, its name and whatever a vendor has added: sections 7.4 to 7.9. */
final class EntrySet implements FileRecord {
    static final int FILE = 0x85;
    static final int IN_USE = 0x80;
    static final int SECONDARY = 0x40;
    static final int BENIGN = 0x20;
    static final int SECONDARY_COUNT = 1;

    private static final int SLOT_BYTES = SlotReader.SLOT_BYTES;
    private static final int MAX_SLOTS = 256;
    private static final byte STREAM_EXTENSION = (byte) 0xC0;
    private static final byte FILE_NAME = (byte) 0xC1;

    private static final int SET_CHECKSUM = 2;
    private static final int FILE_ATTRIBUTES = 4;
    private static final int CREATE_TIMESTAMP = 8;
    private static final int LAST_MODIFIED_TIMESTAMP = 12;
    private static final int LAST_ACCESSED_TIMESTAMP = 16;
    private static final int CREATE_10MS_INCREMENT = 20;
    private static final int LAST_MODIFIED_10MS_INCREMENT = 21;
    private static final int CREATE_UTC_OFFSET = 22;
    private static final int LAST_MODIFIED_UTC_OFFSET = 23;
    private static final int LAST_ACCESSED_UTC_OFFSET = 24;
    private static final int OFFSET_VALID = 0x80;

    // In any secondary entry.
    private static final int GENERAL_SECONDARY_FLAGS = 1;
    private static final int FIRST_CLUSTER = 20;
    private static final int DATA_LENGTH = 24;
    private static final int ALLOCATION_POSSIBLE = 0x01;
    private static final int NO_FAT_CHAIN = 0x02;

    private static final int STREAM = SLOT_BYTES;
    private static final int NAME_LENGTH = STREAM + 3;
    private static final int NAME_HASH = STREAM + 4;
    private static final int VALID_DATA_LENGTH = STREAM + 8;
    private static final int NAMES = 2 * SLOT_BYTES;
    private static final int UNITS_PER_SLOT = 15;

    private final byte[] slots;
    private final ByteBuffer fields;
    private final ZoneId zone;

    private EntrySet(byte[] slots, ZoneId zone) {
        this.slots = slots;
        this.fields = ByteBuffer.wrap(slots).order(ByteOrder.LITTLE_ENDIAN);
        this.zone = zone;
    }

    static EntrySet blank(ZoneId zone) {
        EntrySet set = new EntrySet(new byte[NAMES], zone);
        set.fields.put(0, (byte) FILE).put(STREAM, STREAM_EXTENSION).put(STREAM + GENERAL_SECONDARY_FLAGS, (byte)
                ALLOCATION_POSSIBLE);
        return set;
    }

    static EntrySet parse(byte[] slots, ZoneId zone) throws CorruptException {
        EntrySet set = new EntrySet(slots, zone);
        if (!Checksum.matches(set.fields.getChar(SET_CHECKSUM), set.checksum())) {
            throw CorruptException.mismatch(
                    "exFAT: a file entry's checksum", set.fields.getChar(SET_CHECKSUM), set.checksum());
        } else if (slots.length <= NAMES || slots[STREAM] != STREAM_EXTENSION) {
            throw new CorruptException("exFAT: a file entry is not followed by a stream extension and a name");
        }
        int room = (slots.length - NAMES) / SLOT_BYTES * UNITS_PER_SLOT;
        CorruptException.requireRange("exFAT: a file entry's NameLength", set.nameLength(), 1, room);
        for (int at = NAMES; at < namesEnd(set.nameLength()); at += SLOT_BYTES) {
            if (slots[at] != FILE_NAME) {
                throw CorruptException.mismatch(
                        "exFAT: the type of a name's entry", slots[at] & 0xFF, FILE_NAME & 0xFF);
            }
        }
        CorruptException.requireRange(
                "exFAT: a file entry's DataLength", set.content().size(), 0, ExfatEntries.MAX_FILE_BYTES);
        CorruptException.requireRange(
                "exFAT: a file entry's ValidDataLength",
                set.validSize(),
                0,
                set.content().size());
        return set;
    }

    static Allocation allocation(ByteBuffer slots, int at, boolean contiguous) {
        return new Allocation(
                Integer.toUnsignedLong(slots.getInt(at + FIRST_CLUSTER)), contiguous, slots.getLong(at + DATA_LENGTH));
    }

    static void putAllocation(ByteBuffer slots, int at, Allocation allocation) {
        slots.putInt(at + FIRST_CLUSTER, (int) allocation.firstCluster()).putLong(at + DATA_LENGTH, allocation.size());
    }

    /** Section 8.2: a set with a critical entry that is not known may be listed, but not opened. */
    @Override
    public void requireUnderstood() throws UnsupportedFeatureException {
        for (int at = namesEnd(nameLength()); at < slots.length; at += SLOT_BYTES) {
            if ((slots[at] & BENIGN) == 0 && slots[at] != FILE_NAME) {
                throw new UnsupportedFeatureException("exFAT: critical secondary entry of type 0x"
                        + HexFormat.of().withUpperCase().toHexDigits(slots[at]));
            }
        }
    }

    String name() {
        char[] units = new char[nameLength()];
        for (int i = 0; i < units.length; i++) {
            units[i] = fields.getChar(unitOffset(i));
        }
        return Names.fromUtf16(new String(units));
    }

    /** Returns a copy under another name, which keeps a vendor's entries. */
    EntrySet renamed(String units, UpcaseTable upcase) throws VfsException {
        int vendor = namesEnd(nameLength());
        while (vendor < slots.length && slots[vendor] == FILE_NAME) {
            vendor += SLOT_BYTES;
        }
        int end = namesEnd(units.length());
        EntrySet set = new EntrySet(new byte[end + slots.length - vendor], zone);
        if (set.slots.length > MAX_SLOTS * SLOT_BYTES) {
            throw new VfsException(Fault.NAME_TOO_LONG);
        }
        set.fields.put(0, slots, 0, NAMES).put(end, slots, vendor, slots.length - vendor);
        String upper = upcase.upper(units);
        int hash = 0;
        for (int i = 0; i < units.length(); i++) {
            set.fields.put(NAMES + i / UNITS_PER_SLOT * SLOT_BYTES, FILE_NAME).putChar(unitOffset(i), units.charAt(i));
            hash = Checksums.add16(Checksums.add16(hash, upper.charAt(i)), upper.charAt(i) >> 8);
        }
        set.fields
                .put(SECONDARY_COUNT, (byte) (set.slots.length / SLOT_BYTES - 1))
                .put(NAME_LENGTH, (byte) units.length())
                .putChar(NAME_HASH, (char) hash);
        return set;
    }

    @Override
    public byte[] slots() {
        fields.putChar(SET_CHECKSUM, (char) checksum());
        return slots;
    }

    @Override
    public int attributes() {
        return fields.getChar(FILE_ATTRIBUTES);
    }

    @Override
    public void setAttributes(int attributes) {
        fields.putChar(FILE_ATTRIBUTES, (char) attributes);
    }

    @Override
    public Allocation content() {
        return allocationOf(STREAM);
    }

    @Override
    public long validSize() {
        return fields.getLong(VALID_DATA_LENGTH);
    }

    @Override
    public void setContent(Allocation content, long validSize) {
        int others = slots[STREAM + GENERAL_SECONDARY_FLAGS] & ~NO_FAT_CHAIN;
        slots[STREAM + GENERAL_SECONDARY_FLAGS] =
                (byte) (others | ALLOCATION_POSSIBLE | (content.contiguous() ? NO_FAT_CHAIN : 0));
        putAllocation(fields, STREAM, content);
        fields.putLong(VALID_DATA_LENGTH, validSize);
    }

    @Override
    public List<Allocation> attachments() {
        List<Allocation> found = new ArrayList<>();
        for (int at = namesEnd(nameLength()); at < slots.length; at += SLOT_BYTES) {
            if (slots[at] != FILE_NAME && (slots[at + GENERAL_SECONDARY_FLAGS] & ALLOCATION_POSSIBLE) != 0) {
                found.add(allocationOf(at));
            }
        }
        return found;
    }

    @Override
    public Instant modified() {
        return time(LAST_MODIFIED_TIMESTAMP, slots[LAST_MODIFIED_10MS_INCREMENT] & 0xFF, LAST_MODIFIED_UTC_OFFSET);
    }

    @Override
    public @Nullable Instant accessed() {
        return fields.getInt(LAST_ACCESSED_TIMESTAMP) == 0
                ? null
                : time(LAST_ACCESSED_TIMESTAMP, 0, LAST_ACCESSED_UTC_OFFSET);
    }

    @Override
    public @Nullable Instant created() {
        return fields.getInt(CREATE_TIMESTAMP) == 0
                ? null
                : time(CREATE_TIMESTAMP, slots[CREATE_10MS_INCREMENT] & 0xFF, CREATE_UTC_OFFSET);
    }

    @Override
    public void setTimes(@Nullable Instant modified, @Nullable Instant accessed, @Nullable Instant created) {
        if (modified != null) {
            slots[LAST_MODIFIED_10MS_INCREMENT] = setTime(modified, LAST_MODIFIED_TIMESTAMP, LAST_MODIFIED_UTC_OFFSET);
        }
        if (accessed != null) {
            setTime(accessed, LAST_ACCESSED_TIMESTAMP, LAST_ACCESSED_UTC_OFFSET);
        }
        if (created != null) {
            slots[CREATE_10MS_INCREMENT] = setTime(created, CREATE_TIMESTAMP, CREATE_UTC_OFFSET);
        }
    }

    /** The offset is seven signed bits that count quarters of an hour. */
    private Instant time(int stampAt, int hundredths, int offsetAt) {
        DosTime time = new DosTime(fields.getInt(stampAt), hundredths);
        if ((slots[offsetAt] & OFFSET_VALID) == 0) {
            return time.toInstant(zone);
        }
        int quarters = (byte) (slots[offsetAt] << 1) >> 1;
        return time.toInstant(ZoneOffset.UTC).minusSeconds(quarters * 900L);
    }

    /** Stores a time in UTC, and returns its hundredths. */
    private byte setTime(Instant instant, int stampAt, int offsetAt) {
        DosTime time = DosTime.of(instant, ZoneOffset.UTC);
        fields.putInt(stampAt, time.stamp()).put(offsetAt, (byte) OFFSET_VALID);
        return (byte) time.hundredths();
    }

    private Allocation allocationOf(int at) {
        return allocation(fields, at, (slots[at + GENERAL_SECONDARY_FLAGS] & NO_FAT_CHAIN) != 0);
    }

    private int nameLength() {
        return slots[NAME_LENGTH] & 0xFF;
    }

    private static int namesEnd(int units) {
        return NAMES + (units + UNITS_PER_SLOT - 1) / UNITS_PER_SLOT * SLOT_BYTES;
    }

    private static int unitOffset(int index) {
        return NAMES + index / UNITS_PER_SLOT * SLOT_BYTES + 2 + index % UNITS_PER_SLOT * 2;
    }

    private int checksum() {
        int sum = Checksums.add16(Checksums.add16(0, slots[0]), slots[1]);
        for (int at = SET_CHECKSUM + 2; at < slots.length; at++) {
            sum = Checksums.add16(sum, slots[at]);
        }
        return sum;
    }
}
