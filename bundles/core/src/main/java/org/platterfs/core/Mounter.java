package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.Fault;
import org.platterfs.api.MountOptions;
import org.platterfs.api.VfsException;

/** Opens the filesystems that one session asks for, and makes mounts of them. */
final class Mounter {
    private final VfsSession session;
    private final Core core;

    interface VolumeWork<T> {
        T on(Volume volume) throws IOException;
    }

    Mounter(VfsSession session) {
        this.session = session;
        this.core = session.core;
    }

    /** Mounts what a user wrote, which is a source unless the type says otherwise. */
    Mount mount(String text, MountOptions options, Mount.Point point) throws IOException {
        Registration named =
                options.type() == null ? null : core.drivers.named(DriverInfo.Kind.FILESYSTEM, options.type());
        if (named != null && named.takesLocation()) {
            return Failures.about(text, () -> mountLocation(named, text, locationFor(text), options, point));
        }
        if (options.type() != null && text.equals("none")) {
            throw new VfsException(
                    Fault.NO_DRIVER, text, "no driver makes a filesystem of type " + options.type() + " from nothing");
        }
        return mount(session.syntax.source(text), options, point);
    }

    private String locationFor(String text) throws IOException {
        if (PathSyntax.isUrl(text) || text.equals("none")) {
            return text;
        }
        Place found = session.syntax.path(text).walk(true).found();
        Path hostFile = found == null
                ? null
                : found.vnode().filesystem.read(() -> found.vnode().node().hostFile());
        if (found != null && hostFile == null) {
            throw new VfsException(Fault.INVALID, "it is not on the host");
        }
        return hostFile == null ? text : hostFile.toString();
    }

    Mount mount(Source source, MountOptions options, Mount.Point point) throws IOException {
        return Failures.about(source, () -> {
            if (source.location() instanceof Location.Url url) {
                String scheme = url.url().getScheme().toLowerCase(Locale.ROOT);
                Registration driver = core.drivers.find(
                        DriverInfo.Kind.FILESYSTEM,
                        r -> r.takesLocation() && r.schemes().contains(scheme));
                if (driver != null) {
                    return mountLocation(driver, source.toString(), source.toString(), options, point);
                }
            }
            return mountVolume(source, options, point, volume -> {
                VolumeSearch.Choice choice = VolumeSearch.filesystem(volume, options.type());
                Registration driver = core.drivers.named(DriverInfo.Kind.FILESYSTEM, choice.driver());
                Map<String, String> own = new HashMap<>(merged(options));
                if (driver != null) {
                    requireKnown(options, driver);
                    own.keySet().retainAll(driver.options());
                }
                MountedFilesystem.Spec spec = new MountedFilesystem.Spec(
                        choice.volume().sourceName(), choice.driver(), choice.type(), Map.copyOf(own), null);
                return filesystemOn(choice.volume(), spec, options.mode() == MountOptions.Mode.SNAPSHOT);
            });
        });
    }

    /** Mounts the raw bytes of a volume. */
    Mount mountRaw(Source source, Mount.Point point) throws IOException {
        return Failures.about(
                source,
                () -> mountVolume(source, MountOptions.DEFAULT, point, found -> {
                    Volume volume = found.unwrapped();
                    return filesystemOn(
                            volume,
                            new MountedFilesystem.Spec(volume.sourceName(), "raw", "raw", Map.of(), RawVolume.DRIVER),
                            false);
                }));
    }

    private Mount mountVolume(
            Source source, MountOptions options, Mount.Point point, VolumeWork<MountedFilesystem> choose)
            throws IOException {
        MountedFilesystem filesystem = onVolume(source, options, volume -> {
            MountedFilesystem chosen = choose.on(volume);
            core.images.retain(volume.image);
            return chosen;
        });
        MountOptions.Mode mode = options.mode() == MountOptions.Mode.DEFAULT && !point.onDemand()
                ? MountOptions.Mode.READ_ONLY
                : options.mode();
        return finish(filesystem, source.toString(), Mount.Kind.CONFINED, point, mode);
    }

    /** Finds a source's volume, and works on it under the exclusive lock. */
    <T> T onVolume(Source source, MountOptions options, VolumeWork<T> work) throws IOException {
        Image image = acquire(source, options);
        try {
            return image.domain.exclusive(() -> {
                long generation = core.drivers.generation();
                try {
                    return work.on(VolumeSearch.select(image, source.volumes()));
                } catch (IOException e) {
                    // The driver that would have recognised it may be in the middle of an upgrade.
                    boolean notFound = e instanceof NoSuchFileException || Failures.is(e, Fault.UNRECOGNISED);
                    boolean unsettled =
                            core.drivers.generation() != generation || core.drivers.isOneAway(core.settings.grace());
                    throw notFound && unsettled ? new DriverAbsent(e, generation) : e;
                }
            });
        } finally {
            core.images.release(image, false);
        }
    }

    /** Returns a source's image, which the caller is to release. */
    Image acquire(Source source, MountOptions options) throws IOException {
        Map<String, String> all = merged(options);
        List<Location> with = new ArrayList<>();
        for (String other : all.getOrDefault(Image.WITH, "").split("\\+")) {
            if (!other.isEmpty()) {
                with.add(session.syntax.source(other).location());
            }
        }
        return core.images.acquire(
                new Image.Request(source.name(), source.location(), all, with, session.client, source.unborn()));
    }

    private Map<String, String> merged(MountOptions options) {
        Map<String, String> all = new HashMap<>(session.client.options());
        all.putAll(options.options());
        return all;
    }

    private void requireKnown(MountOptions options, Registration filesystem) throws VfsException {
        Set<String> known = new TreeSet<>(filesystem.options());
        if (!filesystem.takesLocation()) {
            known.addAll(List.of(Image.WITH, RelatedFiles.ALLOW_OUTSIDE));
            core.drivers.all().stream()
                    .filter(r -> r.kind() != DriverInfo.Kind.FILESYSTEM)
                    .forEach(r -> known.addAll(r.options()));
        }
        for (String option : options.options().keySet()) {
            if (!known.contains(option)) {
                known.addAll(List.of("ro", "rw"));
                throw new VfsException(
                        Fault.INVALID,
                        null,
                        "unknown option " + option + " (" + filesystem.name() + " takes " + String.join(", ", known)
                                + ")");
            }
        }
    }

    /** Returns the filesystem that is open on a volume in the same way, or else a new one. Either is retained. */
    private static MountedFilesystem filesystemOn(Volume volume, MountedFilesystem.Spec spec, boolean snapshot)
            throws VfsException {
        for (MountedFilesystem open : volume.filesystems) {
            boolean sameOptions = open.spec.options().equals(spec.options())
                    || (spec.options().isEmpty() && open.isWritable());
            if (!snapshot
                    && !open.isSnapshot()
                    && open.driverName.equals(spec.driver())
                    && sameOptions
                    && open.retain()) {
                return open;
            }
        }
        volume.image.domain.retireUnused();
        for (Binding binding : volume.image.domain.bindings) {
            if (binding instanceof MountedFilesystem other
                    && other.isWritable()
                    && !other.isSnapshot()
                    && other.overlaps(volume)) {
                throw new VfsException(Fault.BUSY, other.spec.source() + " is mounted for writing in another way");
            }
        }
        MountedFilesystem filesystem = new MountedFilesystem(volume, spec, snapshot);
        volume.filesystems.add(filesystem);
        volume.image.domain.bindings.add(filesystem);
        return filesystem;
    }

    private Mount mountLocation(
            Registration driver, String source, String location, MountOptions options, Mount.Point point)
            throws IOException {
        requireKnown(options, driver);
        MountOptions.Mode mode = options.mode();
        if (mode == MountOptions.Mode.SNAPSHOT) {
            throw new VfsException(Fault.INVALID, "only a filesystem on a device can have a snapshot");
        } else if (mode == MountOptions.Mode.DEFAULT && !PathSyntax.isUrl(location)) {
            mode = MountOptions.Mode.READ_WRITE;
        } else if (mode == MountOptions.Mode.DEFAULT && !point.onDemand()) {
            mode = MountOptions.Mode.READ_ONLY;
        }
        Map<String, String> own = new HashMap<>(merged(options));
        own.keySet().retainAll(driver.options());
        MountedFilesystem.Spec spec =
                new MountedFilesystem.Spec(source, driver.name(), driver.name(), Map.copyOf(own), null);
        Mount.Kind kind = driver.name().equals(Core.HOST_DRIVER) ? Mount.Kind.HOST : Mount.Kind.CONFINED;
        return finish(core.filesystemAt(location, spec, session.client, false), source, kind, point, mode);
    }

    /** Opens a retained filesystem in the mode that is asked for, and puts it in the table. */
    private Mount finish(
            MountedFilesystem filesystem, String source, Mount.Kind kind, Mount.Point point, MountOptions.Mode mode)
            throws IOException {
        String refusal = null;
        try {
            if (mode == MountOptions.Mode.READ_WRITE || mode == MountOptions.Mode.SNAPSHOT) {
                refusal = tryWritable(filesystem);
            }
            filesystem.read(() -> true);
        } catch (IOException e) {
            core.mounts.release(filesystem, false);
            throw e;
        }
        Mount mount = new Mount(
                filesystem, source, kind, point, refusal == null ? mode : MountOptions.Mode.READ_ONLY, refusal);
        core.mounts.add(mount);
        if (refusal != null) {
            session.client.warn(source + ": " + refusal);
        }
        return mount;
    }

    /** Returns why a filesystem stays read-only, or null if it is writable now. */
    private static @Nullable String tryWritable(MountedFilesystem filesystem) throws IOException {
        try {
            filesystem.domain.exclusively(filesystem.access::acquire);
            return null;
        } catch (VfsException e) {
            if (e.fault() != Fault.READ_ONLY) {
                throw e;
            }
            return e.getReason();
        }
    }

    /** Returns the point for a new mount, and puts placeholders where directories are missing on the way to it. */
    Mount.Point pointAt(VirtualPath path) throws IOException {
        Walk.Target target;
        try {
            target = path.walk(true);
        } catch (NoSuchFileException e) {
            VirtualPath parent = path.parent();
            if (parent == null || parent.statIfExists(LinkOption.NOFOLLOW_LINKS) != null) {
                throw e;
            }
            MountedFilesystem empty = core.filesystemAt("", Placeholder.SPEC, session.client, false);
            finish(empty, "none", Mount.Kind.PLACEHOLDER, pointAt(parent), MountOptions.Mode.READ_ONLY);
            target = path.walk(true);
        }
        Place found = target.found() == null ? null : target.existingDirectory();
        if (found != null && found.equals(found.mount().root)) {
            throw MountTable.occupied(found.mount());
        }
        Place directory = found == null ? requireNonNull(target.directory()) : requireNonNull(found.up());
        if (directory.mount().top().onDemand) {
            throw new VfsException(Fault.INVALID, "nothing can be mounted inside a SOURCE:/ path");
        }
        return new Mount.Point(directory, found == null ? target.name() : found.name(), false);
    }
}
