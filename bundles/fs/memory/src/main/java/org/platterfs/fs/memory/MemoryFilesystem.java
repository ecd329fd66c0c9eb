package org.platterfs.fs.memory;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.NewNode;
import org.platterfs.api.Space;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The inodes of one filesystem, and what they were before the current transaction. */
final class MemoryFilesystem implements Filesystem {
    private static final long ROOT = 1;
    private static final String HANDOVER = "inodes-1";
    private static final String HANDOVER_NEXT = "next-inode";

    private final FilesystemContext context;
    private final Clock clock;
    private final long capacity;
    private final Map<Long, Inode> inodes = new HashMap<>();
    private long nextNumber = ROOT;
    private long used;

    /** By number; empty for an inode that the transaction made. It is null outside a transaction. */
    private @Nullable Map<Long, Optional<Inode>> before;

    MemoryFilesystem(FilesystemContext context, long capacity) throws VfsException {
        this.context = context;
        this.clock = context.clock();
        this.capacity = capacity;
        if (context.retained().get(HANDOVER) instanceof List<?> handedOver) {
            handedOver.forEach(fields -> add(Inode.from((Object[]) fields)));
            nextNumber = (Long) requireNonNull(context.retained().get(HANDOVER_NEXT));
            context.retained().clear();
        } else {
            create(NewNode.directory(0755));
        }
    }

    /** Leaves the content, in the JDK's types alone, to whichever version of the driver opens it next. */
    @Override
    public void close() {
        context.retained().put(HANDOVER_NEXT, nextNumber);
        context.retained()
                .put(HANDOVER, inodes.values().stream().map(Inode::toFields).toList());
    }

    Instant now() {
        return clock.instant();
    }

    Inode inode(long number) {
        return requireNonNull(inodes.get(number));
    }

    Inode create(NewNode node) throws VfsException {
        requireRoom(Inode.OVERHEAD_BYTES);
        Inode inode = new Inode(nextNumber++, node, now());
        if (before != null) {
            before.put(inode.number, Optional.empty());
        }
        add(inode);
        return inode;
    }

    private void add(Inode inode) {
        inodes.put(inode.number, inode);
        used += inode.weight();
    }

    void delete(Inode inode) {
        aboutToChange(inode);
        inodes.remove(inode.number);
        used -= inode.weight();
    }

    /** Keeps an inode's state for a rollback, and returns what was kept, if anything. */
    @Nullable
    Inode aboutToChange(Inode inode) {
        return before == null
                ? null
                : before.computeIfAbsent(inode.number, unused -> Optional.of(inode.copy()))
                        .orElse(null);
    }

    void requireRoom(long bytes) throws VfsException {
        if (bytes > capacity - used) {
            throw new VfsException(Fault.NO_SPACE);
        }
    }

    void grew(long bytes) {
        used += bytes;
    }

    @Override
    public void begin() {
        before = new HashMap<>();
    }

    @Override
    public void flush() {
        before = null;
    }

    @Override
    public void rollback() {
        if (before != null) {
            before.forEach((number, old) -> inodes.compute(number, (unused, now) -> old.orElse(null)));
            before = null;
        }
    }

    @Override
    public DirectoryNode root() {
        return new MemoryNode(this, inode(ROOT));
    }

    @Override
    public @Nullable Node node(NodeKey key) {
        Inode inode = inodes.get(key.low());
        return inode == null ? null : new MemoryNode(this, inode);
    }

    @Override
    public Set<Feature> features() {
        Set<Feature> features = EnumSet.of(Feature.TRANSACTIONS);
        features.addAll(Feature.UNIX);
        return features;
    }

    @Override
    public Space space() {
        return Space.of(4096, capacity, Math.max(0, capacity - used));
    }

    @Override
    public @Nullable String whyReadOnly() {
        return null;
    }
}
