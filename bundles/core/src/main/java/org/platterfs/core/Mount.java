package org.platterfs.core;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.MountInfo;
import org.platterfs.api.MountOptions;
import org.platterfs.api.VfsException;

/** A filesystem at a place in the namespace, on a drive letter, or outside the namespace. */
final class Mount {
    enum Kind {
        /** The host's files, whose links are trusted. */
        HOST,
        /** A directory that stands in for one that is missing on the way to a mount point. */
        PLACEHOLDER,
        /** Anything else. Its links stay inside it. */
        CONFINED
    }

    /**
     * Where a mount is.
     *
     * @param parent the directory that holds the mount point, or null if there is nothing above the mount
     * @param name the mount point's name in it; or else {@code D:}, {@code SOURCE:}, or nothing for the root
     */
    record Point(@Nullable Place parent, String name, boolean onDemand) {}

    final MountedFilesystem filesystem;
    final String source;
    final Kind kind;
    final Place root;
    final @Nullable Place parent;
    final String name;
    final boolean onDemand;
    final long sequence;
    final Set<Mount> children = ConcurrentHashMap.newKeySet();

    /** {@code DEFAULT} stands for a mount that becomes writable when something is changed. */
    private final MountOptions.Mode mode;

    private final @Nullable String readOnlyBecause;
    private final Roster<Handle> handles = new Roster<>();
    private volatile boolean gone;
    private boolean held;

    Mount(
            MountedFilesystem filesystem,
            String source,
            Kind kind,
            Point point,
            MountOptions.Mode mode,
            @Nullable String readOnlyBecause) {
        this.filesystem = filesystem;
        this.source = source;
        this.kind = kind;
        this.parent = point.parent();
        this.name = point.name();
        this.onDemand = point.onDemand();
        this.held = onDemand;
        this.mode = mode;
        this.readOnlyBecause = readOnlyBecause;
        this.root = new Place(this, filesystem.root);
        this.sequence = filesystem.domain.core.nextNumber();
    }

    /** Returns the outermost mount above it. */
    Mount top() {
        Mount at = this;
        while (at.parent != null) {
            at = at.parent.mount();
        }
        return at;
    }

    /** Returns how the root of an outermost mount is written. */
    String rootName() {
        return name + "/";
    }

    String target() {
        return parent == null && !onDemand && !name.isEmpty() ? name : root.absolute();
    }

    MountInfo info() {
        MountOptions.Mode now = mode != MountOptions.Mode.DEFAULT
                ? mode
                : filesystem.isWritable() ? MountOptions.Mode.READ_WRITE : MountOptions.Mode.READ_ONLY;
        MountedFilesystem.Spec spec = filesystem.spec;
        return new MountInfo(
                source,
                target(),
                spec.type(),
                spec.driver(),
                filesystem.domain.transaction.isReadOnly() ? MountOptions.Mode.READ_ONLY : now,
                spec.options(),
                onDemand,
                filesystem.waitingFor());
    }

    boolean isGone() {
        return gone;
    }

    void requireLive() throws VfsException {
        if (gone) {
            throw new VfsException(Fault.STALE, "it was unmounted");
        }
    }

    boolean isReadOnlyMode() {
        return mode == MountOptions.Mode.READ_ONLY;
    }

    void requireWritableMode() throws VfsException {
        requireLive();
        if (isReadOnlyMode()) {
            throw readOnlyBecause == null
                    ? new VfsException(Fault.READ_ONLY)
                    : new VfsException(Fault.READ_ONLY, null, readOnlyBecause);
        }
    }

    /** Makes its filesystem writable. The caller holds the exclusive lock. */
    void makeWritable() throws IOException {
        requireWritableMode();
        filesystem.access.acquire();
    }

    /**
     * Runs a call that changes something through this mount.
     *
     * @param besideOthers whether the shared lock will do for a concurrent driver
     */
    <T extends @Nullable Object> T change(@Nullable SessionChanges session, boolean besideOthers, Call<T> call)
            throws IOException {
        requireWritableMode();
        return filesystem.change(session, this::makeWritable, besideOthers, call);
    }

    void apply(@Nullable SessionChanges session, boolean besideOthers, Call.Action action) throws IOException {
        change(session, besideOthers, action);
    }

    synchronized void add(Handle handle) throws VfsException {
        requireLive();
        handles.add(handle.inMount);
    }

    /** Forgets a handle, and returns whether that leaves an on-demand mount unused, in which case it is now gone. */
    boolean remove(Handle handle) {
        handles.remove(handle.inMount);
        return onDemand && endIfUnused();
    }

    /** Gives up the session's hold on an on-demand mount, and returns whether it is now gone. */
    synchronized boolean letGo() {
        held = false;
        return endIfUnused();
    }

    private synchronized boolean endIfUnused() {
        boolean unused = onDemand && !gone && !held && handles.isEmpty() && children.isEmpty();
        gone |= unused;
        return unused;
    }

    synchronized List<Handle> handles() {
        return handles.members();
    }

    /**
     * Marks it as gone, and returns false if it was already.
     *
     * @throws VfsException if it is busy and not forced
     */
    synchronized boolean end(boolean force) throws VfsException {
        if (!force && !gone) {
            List<String> holders = new ArrayList<>();
            children.forEach(child -> holders.add(child.firstRealMount().target() + " is mounted inside it"));
            handles.members().forEach(handle -> holders.add(handle.describe()));
            if (!holders.isEmpty()) {
                Collections.sort(holders);
                String more = holders.size() > 3 ? ", and " + (holders.size() - 3) + " more" : "";
                throw new VfsException(
                        Fault.BUSY, String.join(", ", holders.subList(0, Math.min(3, holders.size()))) + more);
            }
        }
        boolean was = gone;
        gone = true;
        return !was;
    }

    private Mount firstRealMount() {
        return kind != Kind.PLACEHOLDER
                ? this
                : children.stream().findFirst().map(Mount::firstRealMount).orElse(this);
    }
}
