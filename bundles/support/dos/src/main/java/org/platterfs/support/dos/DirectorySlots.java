package org.platterfs.support.dos;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;

/** The entries of one directory. Neither format has an index, so the first look-up builds one in memory. */
final class DirectorySlots {
    private static final int SLOT_BYTES = SlotReader.SLOT_BYTES;
    private static final int MAX_TAKEN_ALIASES = 32;

    /** Behind so much damage, names are no longer searched for. */
    private static final int MAX_FAULTS = 1000;

    /** An entry and where it starts. */
    record Placed(int slot, Entry entry) {}

    private final EntryFormat format;
    private final Area area;
    private final Set<String> takenAliases = new HashSet<>();
    private long size;
    private volatile @Nullable NameIndex names;
    private @Nullable CorruptException damage;
    private @Nullable FreeSlots free;

    DirectorySlots(EntryFormat format, Area area, long size) {
        this.format = format;
        this.area = area;
        this.size = size;
    }

    Area area() {
        return area;
    }

    long size() {
        return size;
    }

    SlotReader reader(int firstSlot) {
        return new SlotReader(area, size, firstSlot);
    }

    @Nullable
    Placed next(SlotReader reader) throws IOException {
        Entry entry = format.next(reader);
        return entry == null ? null : new Placed(reader.position() - entry.slotCount(), entry);
    }

    /** Other systems fold fewer letters, and so may have stored two names that are one here: the exact one wins. */
    @Nullable
    Placed find(String name) throws IOException {
        String folded = format.fold(name);
        Placed found = null;
        for (int slot : names().candidates(folded)) {
            Placed placed = next(reader(slot));
            if (placed != null && placed.entry.name().equals(name)) {
                return placed;
            } else if (placed != null
                    && found == null
                    && foldedNames(placed.entry).contains(folded)) {
                found = placed;
            }
        }
        if (found == null && damage != null) {
            throw new CorruptException(null, String.valueOf(damage.getReason()));
        }
        return found;
    }

    /** Returns whether an entry has a name. Similar names all try the same few aliases first, so those are remembered. */
    boolean isTaken(String alias) throws IOException {
        if (takenAliases.contains(alias)) {
            return true;
        } else if (find(alias) == null) {
            return false;
        } else if (takenAliases.size() == MAX_TAKEN_ALIASES) {
            takenAliases.clear();
        }
        takenAliases.add(alias);
        return true;
    }

    /** Returns where an entry is to go. The directory may have to grow for that. */
    int placeFor(Entry entry) throws IOException {
        return free().find(entry.slotCount());
    }

    /** Takes in clusters that were added to the area. */
    void grownTo(long bytes) throws IOException {
        area.zero(size, bytes);
        size = bytes;
    }

    void put(Placed placed) throws IOException {
        NameIndex index = names();
        byte[] slots = placed.entry.slots();
        long offset = (long) placed.slot * SLOT_BYTES;
        boolean movesEnd = free().take(placed.slot, placed.entry.slotCount()) && offset + slots.length < size;
        area.write(offset, movesEnd ? Arrays.copyOf(slots, slots.length + SLOT_BYTES) : slots);
        for (String folded : foldedNames(placed.entry)) {
            index.add(folded, placed.slot);
        }
    }

    void erase(Placed placed) throws IOException {
        NameIndex index = names();
        takenAliases.clear();
        free().release(placed.slot, placed.entry.slotCount());
        byte[] slots = placed.entry.slots().clone();
        for (int at = 0; at < slots.length; at += SLOT_BYTES) {
            slots[at] = (byte) format.erase(Byte.toUnsignedInt(slots[at]));
        }
        area.write((long) placed.slot * SLOT_BYTES, slots);
        for (String folded : foldedNames(placed.entry)) {
            index.remove(folded, placed.slot);
        }
    }

    private List<String> foldedNames(Entry entry) {
        String name = format.fold(entry.name());
        String alias = entry.alias() == null ? name : format.fold(entry.alias());
        return alias.equals(name) ? List.of(name) : List.of(name, alias);
    }

    private FreeSlots free() throws IOException {
        if (free == null) {
            area.requireIntact(size);
            free = FreeSlots.scan(reader(0), format);
        }
        return free;
    }

    private NameIndex names() throws IOException {
        NameIndex index = names;
        return index != null ? index : buildIndex();
    }

    private synchronized NameIndex buildIndex() throws IOException {
        NameIndex index = names;
        if (index != null) {
            return index;
        }
        index = new NameIndex();
        SlotReader reader = reader(0);
        for (int faults = 0; faults < MAX_FAULTS; ) {
            try {
                Placed placed = next(reader);
                if (placed == null) {
                    break;
                }
                for (String folded : foldedNames(placed.entry)) {
                    index.add(folded, placed.slot);
                }
            } catch (CorruptException e) {
                damage = damage == null ? e : damage;
                faults++;
            }
        }
        names = index;
        return index;
    }
}
