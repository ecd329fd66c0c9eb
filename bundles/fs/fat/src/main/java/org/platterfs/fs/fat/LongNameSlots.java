package org.platterfs.fs.fat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Names;
import org.platterfs.spi.Checksum;
import org.platterfs.support.dos.Entry;
import org.platterfs.support.dos.SlotReader;

/** The slots before a short entry that hold its long name, last part first. An instance gathers one name. */
final class LongNameSlots {
    private static final int SLOT_BYTES = SlotReader.SLOT_BYTES;
    private static final int LDIR_ORD = 0;
    private static final int LDIR_CHKSUM = 13;
    private static final int[] UNIT_OFFSETS = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};
    private static final int UNITS = UNIT_OFFSETS.length;
    private static final int ATTR_LONG_NAME = 0x0F;
    private static final int ATTR_LONG_NAME_MASK = 0x3F;
    private static final int LAST_LONG_ENTRY = 0x40;
    private static final int MAX_SLOTS = 20;

    /** With room for the short entry at the end. */
    private final byte[] slots;

    private final int count;
    private int gathered;

    private LongNameSlots(int count) {
        this.count = count;
        this.slots = new byte[(count + 1) * SLOT_BYTES];
    }

    static boolean isOne(int attributes) {
        return (attributes & ATTR_LONG_NAME_MASK) == ATTR_LONG_NAME;
    }

    /** Adds the reader's slot to a name, or starts one. Returns null if the slot is out of order. */
    static @Nullable LongNameSlots gather(@Nullable LongNameSlots soFar, SlotReader reader) {
        int order = reader.get(LDIR_ORD) & ~LAST_LONG_ENTRY;
        if (order < 1 || order > MAX_SLOTS) {
            return null;
        }
        LongNameSlots name = soFar;
        if ((reader.get(LDIR_ORD) & LAST_LONG_ENTRY) != 0) {
            name = new LongNameSlots(order);
        } else if (name == null
                || order != name.count - name.gathered
                || !Checksum.matches(reader.get(LDIR_CHKSUM), name.checksum())) {
            return null;
        }
        reader.copyTo(name.slots, name.gathered++);
        return name;
    }

    static LongNameSlots of(String units, ShortName shortName) {
        LongNameSlots name = new LongNameSlots((units.length() + UNITS - 1) / UNITS);
        ByteBuffer fields = ByteBuffer.wrap(name.slots).order(ByteOrder.LITTLE_ENDIAN);
        for (int order = 1; order <= name.count; order++) {
            int at = (name.count - order) * SLOT_BYTES;
            fields.put(at + LDIR_ORD, (byte) (order == name.count ? order | LAST_LONG_ENTRY : order))
                    .put(at + ShortEntry.DIR_ATTR, (byte) ATTR_LONG_NAME)
                    .put(at + LDIR_CHKSUM, (byte) shortName.checksum());
            for (int i = 0; i < UNITS; i++) {
                int index = (order - 1) * UNITS + i;
                int unit = index < units.length() ? units.charAt(index) : index == units.length() ? 0 : 0xFFFF;
                fields.putChar(at + UNIT_OFFSETS[i], (char) unit);
            }
        }
        return name;
    }

    /** A system without long names leaves the slots behind when it renames or removes a file. */
    boolean belongsTo(ShortName shortName) {
        return gathered == count && Checksum.matches(checksum(), shortName.checksum());
    }

    /** Returns the whole entry. */
    Entry before(ShortEntry record, String alias) {
        System.arraycopy(record.slots(), 0, slots, count * SLOT_BYTES, SLOT_BYTES);
        String name = text();
        return new Entry(name.isEmpty() ? alias : name, alias, count, slots, record);
    }

    private String text() {
        char[] units = new char[count * UNITS];
        int length = 0;
        for (; length < units.length; length++) {
            int at = (count - 1 - length / UNITS) * SLOT_BYTES + UNIT_OFFSETS[length % UNITS];
            units[length] = (char) ((slots[at] & 0xFF) | ((slots[at + 1] & 0xFF) << 8));
            if (units[length] == 0) {
                break;
            }
        }
        return Names.fromUtf16(new String(units, 0, length));
    }

    private int checksum() {
        return Byte.toUnsignedInt(slots[LDIR_CHKSUM]);
    }
}
