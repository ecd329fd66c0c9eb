package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Client;
import org.platterfs.api.CorruptException;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.spi.Device;
import org.platterfs.spi.Driver;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.spi.fs.NodeKey;

/** A filesystem that one or more mounts show: on a volume, or at a location. */
final class MountedFilesystem extends Binding {
    /** What the driver's open objects must be saved from, before they are closed. */
    interface Resource {
        /** Lets go of the driver's objects. */
        void release(boolean orderly);
    }

    /**
     * What to open.
     *
     * @param source its name in messages
     * @param builtIn a driver of the core's own, which is no service
     */
    record Spec(
            String source,
            String driver,
            String type,
            Map<String, String> options,
            @Nullable Registration builtIn) {}

    final long id;
    final Spec spec;
    final @Nullable Volume volume;
    final Vnode root;
    final VnodeTable vnodes = new VnodeTable(this);
    final WriteAccess access = new WriteAccess(this);
    final Orphans orphans = new Orphans(this);
    final Roster<Resource> resources = new Roster<>();

    /** How many mounts show it. Once that is none, it stays none. */
    private final AtomicInteger mounts = new AtomicInteger(1);

    private final String location;
    private final @Nullable Snapshot snapshot;
    private final Context.Scope scope;
    private volatile @Nullable Filesystem filesystem;
    private volatile @Nullable Traits traits;
    private final AtomicInteger generation = new AtomicInteger();
    private @Nullable String driverClass;

    MountedFilesystem(Volume volume, Spec spec, boolean snapshot) {
        this(volume.image.domain, volume, "", spec, snapshot ? new Snapshot(volume) : null, volume.image::client);
    }

    MountedFilesystem(Domain domain, String location, Spec spec, Client client, boolean writable) {
        this(domain, null, location, spec, null, () -> client);
        access.startAs(writable);
    }

    private MountedFilesystem(
            Domain domain,
            @Nullable Volume volume,
            String location,
            Spec spec,
            @Nullable Snapshot snapshot,
            Supplier<Client> client) {
        super(domain, DriverInfo.Kind.FILESYSTEM, spec.driver());
        this.id = domain.core.nextNumber();
        this.volume = volume;
        this.location = location;
        this.spec = spec;
        this.snapshot = snapshot;
        this.scope = new Context.Scope(spec.source(), spec.options(), client);
        this.root = new Vnode(this, FileType.DIRECTORY, new Vnode.Identity(NodeKey.of(0), null, ""));
    }

    /** Counts a further mount, and returns false if it is being closed. */
    boolean retain() {
        return mounts.updateAndGet(count -> count == 0 ? 0 : count + 1) > 0;
    }

    boolean isInUse() {
        return mounts.get() > 0;
    }

    /** Counts a mount less, and returns whether it was the last. */
    boolean release() {
        return mounts.decrementAndGet() == 0;
    }

    /** Runs a call that changes nothing. If it meets corruption, a filesystem that is being changed stops being so. */
    <T extends @Nullable Object> T read(Call<T> call) throws IOException {
        try {
            return domain.shared(this, call);
        } catch (CorruptException e) {
            if (isWritable() && !domain.gate.isHeld()) {
                domain.exclusively(() -> domain.transaction.abort(e));
            }
            throw e;
        }
    }

    /**
     * Runs a call that changes something.
     *
     * @param prepare makes the filesystem writable
     * @param besideOthers whether the shared lock will do for a concurrent driver
     */
    <T extends @Nullable Object> T change(
            @Nullable SessionChanges session, Call.Action prepare, boolean besideOthers, Call<T> call)
            throws IOException {
        if (volume != null || features().contains(Feature.TRANSACTIONS)) {
            return domain.transaction.change(session, driverName, prepare, call);
        } else if (isWritable() && besideOthers && traits().concurrent()) {
            return domain.shared(this, call);
        }
        return domain.exclusive(() -> {
            prepare.act();
            return domain.guarded(driverName, call);
        });
    }

    /** Returns whether it lies on a volume, inside it, or around it. */
    boolean overlaps(Volume other) {
        return volume != null && (volume.isWithin(other) || other.isWithin(volume));
    }

    @Override
    Registration choose() throws DriverAbsent {
        return spec.builtIn() == null ? super.choose() : spec.builtIn();
    }

    @Override
    boolean isOutdated() {
        return spec.builtIn() == null && super.isOutdated();
    }

    @Override
    void attach(Driver chosen) throws IOException {
        FilesystemDriver driver = (FilesystemDriver) chosen;
        boolean writable = access.beforeOpening();
        Filesystem opened;
        if (volume == null) {
            opened = driver.open(location, new Opening(location));
        } else {
            Device device = writable && snapshot != null
                    ? handle(volume, snapshot.pending, snapshot.freshSpace)
                    : handle(volume, writable);
            opened = driver.open(device, new Opening(volume.selector + " " + device.size()));
        }
        filesystem = opened;
        access.checkAgainst(opened);
        traits = Traits.of(opened, volume != null);
        bindRoot(opened.root(), driver.getClass().getName());
    }

    private void bindRoot(DirectoryNode node, String byClass) throws IOException {
        vnodes.remove(root);
        root.setIdentity(new Vnode.Identity(node.key(), null, ""));
        root.doubtful = false;
        root.bound = node;
        if (driverClass != null && !driverClass.equals(byClass)) {
            orphans.all().forEach(orphan -> orphan.end(Vnode.State.STALE));
            orphans.dropRolledBack();
            vnodes.adoptKeys();
        }
        driverClass = byClass;
        vnodes.put(root);
    }

    @Override
    void flush() throws IOException {
        if (volume == null && isWritable()) {
            filesystem().flush();
        }
        super.flush();
        orphans.refreshKeys();
    }

    @Override
    void beforeClose() {
        resources.members().forEach(resource -> resource.release(true));
    }

    @Override
    List<? extends Closeable> detach() {
        resources.members().forEach(resource -> resource.release(false));
        generation.incrementAndGet();
        root.bound = null;
        // An image that was only read may have been changed by another process while its lock was released.
        for (Vnode vnode : vnodes.all()) {
            vnode.bound = null;
            vnode.doubtful |= !isWritable();
        }
        orphans.all().forEach(orphan -> orphan.bound = null);
        Filesystem old = filesystem;
        filesystem = null;
        return old == null ? List.of() : List.of(old);
    }

    @Override
    boolean canRollBack() {
        return keepsOwnTransaction() || volume != null;
    }

    @Override
    boolean keepsOwnTransaction() {
        Traits known = traits;
        return known != null && known.ownTransactions();
    }

    @Override
    void begin() throws IOException {
        if (keepsOwnTransaction()) {
            filesystem().begin();
        }
    }

    @Override
    void undo() throws IOException {
        if (keepsOwnTransaction()) {
            filesystem().rollback();
        }
    }

    @Override
    void prepareCommit() throws IOException {
        if (snapshot != null) {
            requireNonNull(volume).ensureReady();
        }
    }

    @Override
    void commit() throws IOException {
        if (snapshot != null) {
            snapshot.commit();
        }
        vnodes.committed();
    }

    @Override
    void rollback() {
        if (snapshot != null) {
            snapshot.rollback();
        }
        vnodes.rollBack(domain.transaction.epoch(), orphans.all());
        orphans.dropRolledBack();
    }

    @Override
    void retire() {
        super.retire();
        scope.end();
        if (snapshot != null) {
            snapshot.drop();
        }
        if (volume != null) {
            volume.filesystems.remove(this);
            if (isWritable()) {
                volume.forgetProbe();
            }
        }
    }

    @Override
    @Nullable
    Binding below() {
        return volume == null ? null : volume.provider;
    }

    @Override
    @Nullable
    Image image() {
        return volume == null ? null : volume.image;
    }

    @Override
    @Nullable
    Filesystem opened() {
        return filesystem;
    }

    /** Returns the driver's filesystem. The caller holds the lock, and it is open. */
    Filesystem filesystem() {
        return requireNonNull(filesystem);
    }

    private Traits traits() throws IOException {
        Traits known = traits;
        return known != null ? known : read(() -> requireNonNull(traits));
    }

    Set<Feature> features() throws IOException {
        return traits().features();
    }

    boolean isConcurrent() throws IOException {
        return traits().concurrent();
    }

    /** Returns for how long a look-up holds: {@link Long#MAX_VALUE} for ever, and 0 before the filesystem is open. */
    long entryLifetimeNanos() {
        Traits known = traits;
        return known == null ? 0 : known.entryLifetimeNanos();
    }

    boolean changesByItself() {
        return entryLifetimeNanos() != Long.MAX_VALUE;
    }

    /** Counts up each time that the driver's objects are closed. */
    int generation() {
        return generation.get();
    }

    boolean isWritable() {
        return access.isGranted();
    }

    boolean isSnapshot() {
        return snapshot != null;
    }

    boolean isRemote() {
        return location.contains("://");
    }

    private final class Opening extends Context implements FilesystemContext {
        Opening(String subject) {
            super(domain.core, scope, isWritable(), subject);
        }

        @Override
        public Set<NodeKey> openOrphans() {
            return orphans.keys();
        }
    }
}
