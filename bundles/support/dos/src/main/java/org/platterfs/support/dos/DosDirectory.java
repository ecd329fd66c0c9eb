package org.platterfs.support.dos;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.dos.DirectorySlots.Placed;

/** A directory. Whatever can be refused is tried before anything changes, or is undone. */
final class DosDirectory extends DosNode implements DirectoryNode {
    private final @Nullable Area fixedArea;
    private volatile @Nullable DirectorySlots slots;

    /** Only the root of FAT12 and FAT16 has a {@code fixedArea}, in place of clusters. */
    DosDirectory(DosFilesystem volume, NodeKey key, FileRecord record, @Nullable Area fixedArea) {
        super(volume, key, record);
        this.fixedArea = fixedArea;
    }

    @Override
    public FileType type() {
        return FileType.DIRECTORY;
    }

    @Override
    long size() throws IOException {
        return slots().size();
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        Placed placed = slots().find(name);
        return placed == null
                ? null
                : volume.nodeOf(keyOf(placed), placed.entry().record());
    }

    @Override
    public DirectoryCursor list() throws IOException {
        DirectorySlots all = slots();
        SlotReader reader = all.reader(0);
        return () -> {
            Placed placed = all.next(reader);
            if (placed == null) {
                return null;
            }
            FileType type = placed.entry().record().isDirectory() ? FileType.DIRECTORY : FileType.FILE;
            return new DirectoryEntry(placed.entry().name(), type, keyOf(placed));
        };
    }

    @Override
    public Node create(String name, NewNode node) throws IOException {
        boolean directory = node.type() == FileType.DIRECTORY;
        FileRecord record = volume.entries.blankRecord();
        record.setAttributes(directory ? FileRecord.DIRECTORY : FileRecord.ARCHIVE);
        Instant now = volume.now();
        record.setTimes(now, now, now);
        Placed placed = makeRoom(name, record, directory ? 1 : 0);
        slots().put(placed);
        touch();
        DosNode made = volume.nodeOf(keyOf(placed), placed.entry().record());
        if (made instanceof DosDirectory child) {
            child.start(this);
        }
        return made;
    }

    @Override
    public boolean unlink(String name, Node node) throws IOException {
        slots().erase(entryOf(name, node));
        ((DosNode) node).lostName();
        touch();
        return true;
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        DosNode moving = (DosNode) node;
        DosDirectory to = (DosDirectory) target;
        Placed old = entryOf(name, node);
        Placed victim = replaced == null ? null : to.entryOf(newName, replaced);
        // The old entries go first, so that a full directory has their slots for the new one.
        slots().erase(old);
        if (victim != null) {
            to.slots().erase(victim);
        }
        Placed placed;
        try {
            placed = to.makeRoom(newName, moving.record(), 0);
        } catch (FileSystemException refusal) {
            slots().put(old);
            if (victim != null) {
                to.slots().put(victim);
            }
            throw refusal;
        }
        to.slots().put(placed);
        moving.movedTo(to.keyOf(placed), placed.entry().record());
        if (replaced != null) {
            ((DosNode) replaced).lostName();
        }
        touch();
        if (!to.key().equals(key())) {
            to.touch();
            if (moving instanceof DosDirectory child) {
                volume.entries.reparent(child.slots().area(), to.asParent());
            }
        }
        return replaced != null;
    }

    /** Names a record, and finds or makes free slots for it, so that {@code spareClusters} are still free. */
    private Placed makeRoom(String name, FileRecord record, int spareClusters) throws IOException {
        DirectorySlots all = slots();
        String units = LongName.units(volume.heap.format, name);
        if (all.find(name) != null) {
            throw new FileAlreadyExistsException(null);
        }
        Entry entry = volume.entries.entry(name, units, record, all::isTaken);
        int slot = all.placeFor(entry);
        long end = (long) (slot + entry.slotCount()) * SlotReader.SLOT_BYTES;
        if (end <= all.size()) {
            if (spareClusters > 0) {
                volume.heap.requireFree(spareClusters);
            }
        } else if (fixedArea != null) {
            throw new VfsException(Fault.NO_SPACE, "the root directory is full");
        } else if (slot + entry.slotCount() > volume.entries.maxSlots()) {
            throw new VfsException(Fault.NO_SPACE, "the directory is as large as " + volume.heap.format + " allows");
        } else {
            volume.heap.requireFree(volume.heap.clustersFor(end - all.size()) + spareClusters);
            growTo(end);
        }
        return new Placed(slot, entry);
    }

    private void growTo(long bytes) throws IOException {
        long size = volume.heap.clustersFor(bytes) * volume.heap.clusterBytes;
        ClusterChain chain = intactChain();
        chain.growTo(size);
        record().setContent(chain.allocation(size), size);
        save();
        slots().grownTo(size);
    }

    private void start(DosDirectory parent) throws IOException {
        slots = new DirectorySlots(volume.entries, chain(), 0);
        growTo(1);
        volume.entries.startDirectory(chain(), record(), parent.asParent());
    }

    private long asParent() {
        return key().equals(RecordKeys.ROOT) ? 0 : record().content().firstCluster();
    }

    private Placed entryOf(String name, Node node) throws IOException {
        Placed placed = slots().find(name);
        if (placed == null || !keyOf(placed).equals(node.key())) {
            throw new NoSuchFileException(null);
        }
        return placed;
    }

    private NodeKey keyOf(Placed placed) throws IOException {
        return volume.keys.of(slots().area(), placed.slot(), placed.entry());
    }

    private void touch() throws IOException {
        setAttributes(AttributeChange.NONE.withModified(volume.now()));
    }

    private DirectorySlots slots() throws IOException {
        DirectorySlots loaded = slots;
        return loaded != null ? loaded : load();
    }

    private synchronized DirectorySlots load() throws IOException {
        DirectorySlots loaded = slots;
        if (loaded != null) {
            return loaded;
        }
        Area area = fixedArea != null ? fixedArea : chain();
        long size = record().content().size();
        if (size == Allocation.WHOLE_CHAIN || key().equals(RecordKeys.ROOT)) {
            size = area.size();
            if (size == 0) {
                throw new CorruptException(
                        volume.heap.format + ": a directory's first cluster is 0, should be 2 or more");
            }
        }
        // Some writers let a FAT directory outgrow its limit, so eight times that is still read.
        long max = Math.min(DosFilesystem.MAX_DIRECTORY_BYTES, 8L * volume.entries.maxSlots() * SlotReader.SLOT_BYTES);
        if (size > max) {
            throw new CorruptException(volume.heap.format + ": the directory at cluster " + chain().firstCluster()
                    + " has " + size + " bytes, should have at most " + max);
        }
        loaded = new DirectorySlots(volume.entries, area, size);
        slots = loaded;
        return loaded;
    }
}
