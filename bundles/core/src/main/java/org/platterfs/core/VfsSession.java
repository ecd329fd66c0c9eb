package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Client;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.Fault;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.MountInfo;
import org.platterfs.api.MountOptions;
import org.platterfs.api.OpenFile;
import org.platterfs.api.PartitionTable;
import org.platterfs.api.Session;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;

/** A session. */
final class VfsSession implements Session {
    final Core core;
    final Client client;
    final SessionChanges changes = new SessionChanges();
    final PathSyntax syntax = new PathSyntax(this);
    final Mounter mounter;
    private final VolumeMaker maker;
    private final Roster<Handle> handles = new Roster<>();
    private final Map<List<Object>, Mount> demanded = new ConcurrentHashMap<>();
    private final List<NewImage> newImages = new CopyOnWriteArrayList<>();
    private final List<Image> transactionHolds = new CopyOnWriteArrayList<>();

    /** What is to be let go at the close, newest first. */
    private final Deque<Call.Action> holds = new ConcurrentLinkedDeque<>();

    private volatile @Nullable Origin working;
    private volatile @Nullable VfsDirectory workingHandle;
    private volatile boolean closed;

    VfsSession(Core core, Client client) {
        this.core = core;
        this.client = client;
        this.mounter = new Mounter(this);
        this.maker = new VolumeMaker(this);
    }

    void requireOpen() throws VfsException {
        if (closed) {
            throw new VfsException(Fault.STALE, "its session is closed");
        }
    }

    void add(Handle handle) throws VfsException {
        handles.add(handle.inSession);
        requireOpen();
    }

    void remove(Handle handle) {
        handles.remove(handle.inSession);
    }

    /** Takes over a hold on an image, which has to stay open until the session's transaction ends. */
    Image holdForTransaction(Image image) throws IOException {
        if (changes.isOwn() && !image.unborn) {
            transactionHolds.add(image);
        } else {
            core.images.release(image, false);
        }
        return image;
    }

    private Mount hold(Mount mount) {
        holds.push(() -> {
            if (mount.letGo()) {
                Failures.during(mount.source, () -> core.mounts.remove(mount, false));
            }
        });
        return mount;
    }

    /** Returns the root of a source, which is mounted once for the session. */
    VirtualPath onDemand(Source source) throws IOException {
        List<Object> key = List.of(source.location().identity(), source.volumes());
        Mount mount = demanded.get(key);
        if (mount == null || mount.isGone()) {
            mount = hold(mounter.mount(source, MountOptions.DEFAULT, detached(source)));
            demanded.put(key, mount);
        }
        return new VirtualPath(this, Origin.rootAt(mount.root, source + ":/"));
    }

    private static Mount.Point detached(Object source) {
        return new Mount.Point(null, source + ":", true);
    }

    @Nullable
    NewImage newImageAt(Walk.Target target) {
        return newImages.stream()
                .filter(image -> image.isAt(target))
                .findFirst()
                .orElse(null);
    }

    Origin workingOrigin() throws IOException {
        Origin known = working;
        if (known == null) {
            VirtualPath initial = new VirtualPath(this, core.rootOrigin()).resolve(System.getProperty("user.dir"));
            known = core.rootOrigin()
                    .at(Failures.about(initial, () -> initial.walk(true).existingDirectory()), "");
            working = known;
        }
        return known;
    }

    @Override
    public VfsPath path(String text) throws IOException {
        return syntax.path(text);
    }

    @Override
    public VfsPath workingDirectory() throws IOException {
        return new VirtualPath(this, workingOrigin()).realPath();
    }

    @Override
    public void changeDirectory(VfsPath directory) throws IOException {
        VirtualPath path = (VirtualPath) directory;
        Failures.during(path, () -> enter(path.origin().at(path.walk(true).existingDirectory(), "")));
    }

    private synchronized void enter(Origin origin) throws IOException {
        VfsDirectory old = workingHandle;
        workingHandle = VfsDirectory.open(origin, this, true);
        working = origin;
        if (old != null) {
            old.close();
        }
    }

    @Override
    public Session fork(Client other) {
        VfsSession fork = new VfsSession(core, other);
        // It does not hold the directory: otherwise every command would show up as keeping the mount busy.
        fork.working = working;
        return fork;
    }

    @Override
    public VfsPath open(String source, MountOptions options) throws IOException {
        return new VirtualPath(this, Origin.of(hold(mounter.mount(source, options, detached(source)))));
    }

    @Override
    public MountInfo mount(String source, String target, MountOptions options) throws IOException {
        if (PathSyntax.isDriveLetter(target)) {
            Mount there = core.mounts.drive(target.charAt(0));
            if (there != null) {
                throw Failures.at(target, MountTable.occupied(there));
            }
            return mounter.mount(source, options, new Mount.Point(null, MountTable.driveName(target.charAt(0)), false))
                    .info();
        }
        VirtualPath path = syntax.path(target);
        Mount.Point point = Failures.about(target, () -> mounter.pointAt(path));
        try {
            return mounter.mount(source, options, point).info();
        } finally {
            core.mounts.prune(requireNonNull(point.parent()).mount());
        }
    }

    @Override
    public void unmount(String target, boolean force) throws IOException {
        Mount byName = PathSyntax.isDriveLetter(target) ? core.mounts.drive(target.charAt(0)) : null;
        VirtualPath path = byName == null ? syntax.path(target) : new VirtualPath(this, Origin.of(byName));
        Failures.during(target, () -> {
            Place place = path.walk(true).existing();
            Mount mount = place.mount();
            if (!place.equals(mount.root) || mount.kind == Mount.Kind.PLACEHOLDER || mount.onDemand) {
                throw new VfsException(Fault.INVALID, null, "not mounted");
            } else if (place.equals(core.rootOrigin().root())) {
                throw new VfsException(Fault.BUSY, "the host stays mounted");
            }
            Transaction transaction = mount.filesystem.domain.transaction;
            if (!force && transaction.isOwned()) {
                throw new VfsException(Fault.BUSY, "a transaction is changing it");
            }
            core.mounts.unmount(mount, force);
        });
    }

    @Override
    public DeviceInfo devices(String text) throws IOException {
        Source source = syntax.source(text);
        return Failures.about(source, () -> mounter.onVolume(source, MountOptions.DEFAULT, VolumeSearch::describe));
    }

    @Override
    public OpenFile openVolume(String text, boolean writable) throws IOException {
        Source source = syntax.source(text);
        Mount mount = mounter.mountRaw(source, detached(source));
        try {
            return Failures.about(source, () -> {
                if (writable) {
                    Volume volume = requireNonNull(mount.filesystem.volume);
                    mount.apply(changes, false, volume::overwrittenRaw);
                }
                Place bytes = new Walk(Walk.Purpose.FIND)
                        .to(mount.root, mount.root, new String[] {RawVolume.FILE_NAME}, false, null)
                        .existing();
                return VfsFile.open(bytes, source, this, OpenMode.plain(writable));
            });
        } finally {
            Image image = requireNonNull(mount.filesystem.image());
            core.images.retain(image);
            holdForTransaction(image);
            if (mount.letGo()) {
                core.mounts.remove(mount, false);
            }
        }
    }

    @Override
    public void createImage(String file, long sizeBytes, @Nullable String container, boolean replace)
            throws IOException {
        VirtualPath path = syntax.path(file);
        inTransaction(path, () -> {
            if (container != null) {
                maker.creatorOf(DriverInfo.Kind.LAYER, container);
            }
            if (sizeBytes < 0) {
                throw new VfsException(Fault.INVALID, "a size cannot be " + sizeBytes);
            }
            NewImage image = NewImage.create(this, path, replace);
            newImages.add(image);
            maker.initialise(image, sizeBytes, container);
        });
    }

    @Override
    public void partition(String text, PartitionTable table, boolean replace) throws IOException {
        Source source = syntax.source(text);
        inTransaction(source, () -> maker.partition(source, table, replace));
    }

    @Override
    public void format(String text, FormatRequest request, boolean replace) throws IOException {
        Source source = syntax.source(text);
        inTransaction(source, () -> maker.format(source, request, replace));
    }

    /** Runs an action in the session's transaction, or in one just for it. */
    private void inTransaction(Object subject, Call.Action action) throws IOException {
        if (changes.isOwn()) {
            Failures.during(subject, action);
            return;
        }
        begin();
        try {
            Failures.during(subject, action);
            commit();
        } finally {
            rollback();
        }
    }

    @Override
    public long sizeFor(FormatRequest request) throws IOException {
        return maker.sizeFor(request);
    }

    @Override
    public void begin() {
        changes.begin();
    }

    @Override
    public void commit() throws IOException {
        try {
            changes.requireNotDoomed();
            while (!newImages.isEmpty()) {
                Failures.during(newImages.get(0).source(), newImages.get(0)::publish);
                newImages.remove(0);
            }
            changes.commit();
        } finally {
            rollback();
        }
    }

    @Override
    public void rollback() throws IOException {
        List<Call.Action> steps = new ArrayList<>(List.of(changes::rollback));
        newImages.forEach(image -> steps.add(image::discard));
        newImages.clear();
        transactionHolds.forEach(image -> steps.add(() -> core.images.release(image, false)));
        transactionHolds.clear();
        Call.all(steps);
    }

    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        List<Call.Action> steps = new ArrayList<>();
        handles.members().forEach(handle -> steps.add(handle::close));
        steps.add(changes.isOwn() ? this::rollback : this::commit);
        steps.add(() -> {
            closed = true;
            Call.all(List.copyOf(holds));
            holds.clear();
        });
        Call.all(steps);
    }
}
