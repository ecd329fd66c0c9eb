package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.Node;

/** The changes to directories. It checks all that does not depend on the format, and then calls the driver. */
final class Entries {
    private Entries() {}

    /** Creates a file where a walk found none. */
    static Place create(SessionChanges session, Walk.Target target, NewNode node) throws IOException {
        return create(session, target, node, null);
    }

    /** Creates a file, which is opened next if there is a mode to open it with. */
    static Place create(SessionChanges session, Walk.Target target, NewNode node, @Nullable OpenMode next)
            throws IOException {
        Place parent = freePlace(target);
        Vnode directory = parent.vnode();
        MountedFilesystem filesystem = directory.filesystem;
        String name = target.name();
        return parent.mount().change(session, true, () -> {
            if (!filesystem.isConcurrent()) {
                requireAbsent(directory, name);
            }
            switch (node.type()) {
                case FILE, DIRECTORY -> {}
                case SYMLINK -> requireLinkTarget(filesystem, node.target());
                default -> require(filesystem, Feature.SPECIAL_FILES, "device nodes, pipes or sockets");
            }
            Node created = changing(
                    directory,
                    directory,
                    () -> next == null
                            ? directory.directory().create(name, node)
                            : directory.directory().createToOpen(name, node, next.read(), next.write()));
            Vnode vnode = filesystem.vnodes.intern(created, directory, name);
            vnode.bornInEpoch = filesystem.domain.transaction.epoch();
            if (!filesystem.isConcurrent()) {
                filesystem.domain.core.names.put(
                        directory, name, vnode, NameCache.stamp(directory), node.type() == FileType.DIRECTORY);
            }
            directory.announce(DirectoryWatcher.Change.CREATED, name);
            return new Place(parent.mount(), vnode);
        });
    }

    private static void requireLinkTarget(MountedFilesystem filesystem, String target) throws IOException {
        require(filesystem, Feature.SYMLINKS, "symbolic links");
        if (target.isEmpty() || target.indexOf(0) >= 0) {
            throw new VfsException(Fault.INVALID, "a link needs a target, with no NUL in it");
        }
    }

    static void link(SessionChanges session, Walk.Target target, Place existing) throws IOException {
        Place parent = freePlace(target);
        Vnode directory = parent.vnode();
        if (directory.filesystem != existing.vnode().filesystem) {
            linkAcross(session, parent, target.name(), existing.vnode());
            return;
        }
        if (existing.vnode().type == FileType.DIRECTORY) {
            throw new VfsException(Fault.NOT_PERMITTED, "a directory cannot have a hard link");
        }
        parent.mount().apply(session, false, () -> {
            requireAbsent(directory, target.name());
            require(directory.filesystem, Feature.HARD_LINKS, "hard links");
            if (existing.vnode().state() != Vnode.State.LINKED) {
                throw new NoSuchFileException(null);
            }
            changing(directory, directory, (Call.Action) () ->
                    directory.directory().link(target.name(), existing.vnode().node()));
            directory.announce(DirectoryWatcher.Change.CREATED, target.name());
        });
    }

    private static void linkAcross(SessionChanges session, Place parent, String name, Vnode existing)
            throws IOException {
        Vnode directory = parent.vnode();
        Path file = existing.filesystem.read(() -> existing.node().hostFile());
        if (file == null || directory.filesystem.volume != null) {
            throw new VfsException(Fault.CROSS_DEVICE);
        }
        parent.mount().apply(session, false, () -> {
            changing(directory, directory, (Call.Action)
                    () -> directory.directory().linkHostFile(name, file));
            directory.announce(DirectoryWatcher.Change.CREATED, name);
        });
    }

    static void delete(SessionChanges session, Walk.Target target) throws IOException {
        Place parent = movablePlace(target);
        Vnode directory = parent.vnode();
        parent.mount().apply(session, false, () -> {
            Vnode victim = present(directory, target.name());
            requireRemovable(victim);
            Node node = victim.node();
            if (changing(directory, directory, () -> directory.directory().unlink(target.name(), node))) {
                directory.filesystem.orphans.lostLastName(victim, node);
            }
            directory.announce(DirectoryWatcher.Change.DELETED, target.name());
        });
    }

    static void rename(SessionChanges session, Walk.Target from, Walk.Target to, boolean replace) throws IOException {
        Place source = movablePlace(from);
        if (to.isFixed()) {
            throw replace ? mountPointOrNoName(to) : new FileAlreadyExistsException(null);
        }
        Place destination = requireNonNull(to.directory());
        requireSameFilesystem(source.vnode(), destination.vnode());
        source.mount().requireWritableMode();
        destination
                .mount()
                .apply(
                        session,
                        false,
                        () -> move(source.vnode(), from.name(), destination.vnode(), to.name(), replace));
    }

    private static void move(Vnode from, String name, Vnode to, String newName, boolean replace) throws IOException {
        MountedFilesystem filesystem = from.filesystem;
        Vnode moved = present(from, name);
        Vnode found = filesystem.domain.core.names.lookup(to, newName);
        if (found == moved) {
            boolean sameEntry = from == to
                    && filesystem
                            .filesystem()
                            .fold(name)
                            .equals(filesystem.filesystem().fold(newName));
            if (!sameEntry && !replace) {
                throw new FileAlreadyExistsException(null);
            } else if (!sameEntry || name.equals(newName)) {
                return;
            }
        }
        Vnode replaced = found == moved ? null : found;
        requireMovable(moved, from, to, replaced, replace);
        Node node = moved.node();
        Node replacedNode = replaced == null ? null : replaced.node();
        boolean lastName =
                changing(from, to, () -> from.directory().rename(name, node, to.directory(), newName, replacedNode));
        if (lastName && replaced != null && replacedNode != null) {
            filesystem.orphans.lostLastName(replaced, replacedNode);
        }
        moved.saveForRollback(filesystem.domain.transaction.epoch());
        if (!node.key().equals(moved.key())) {
            filesystem.vnodes.vacate(moved);
        }
        moved.setIdentity(new Vnode.Identity(node.key(), to, newName));
        moved.listedAs = null;
        filesystem.vnodes.put(moved);
        from.announce(DirectoryWatcher.Change.DELETED, name);
        to.announce(DirectoryWatcher.Change.CREATED, newName);
    }

    private static void requireMovable(Vnode moved, Vnode from, Vnode to, @Nullable Vnode replaced, boolean replace)
            throws IOException {
        boolean isDirectory = moved.type == FileType.DIRECTORY;
        if (replaced != null && !replace) {
            throw new FileAlreadyExistsException(null);
        } else if (isDirectory && to.isWithin(moved)) {
            throw new VfsException(Fault.INVALID, "a directory cannot move into itself");
        }
        moved.requireNoImage();
        if (isDirectory) {
            finishListings(moved);
        }
        if (replaced != null) {
            if (from.isWithin(replaced)) {
                throw new DirectoryNotEmptyException(null);
            } else if (isDirectory != (replaced.type == FileType.DIRECTORY)) {
                throw isDirectory ? new NotDirectoryException(null) : new VfsException(Fault.IS_DIRECTORY);
            }
            requireRemovable(replaced);
        }
    }

    private static void requireRemovable(Vnode vnode) throws IOException {
        vnode.requireNoImage();
        if (vnode.type != FileType.DIRECTORY) {
            return;
        }
        if (vnode.hasMounts()) {
            throw new DirectoryNotEmptyException(null);
        }
        // A kernel or server checks this itself, and may not let the directory be read.
        if (!vnode.filesystem.isConcurrent()) {
            try (DirectoryCursor entries = vnode.directory().list()) {
                if (entries.next() != null) {
                    throw new DirectoryNotEmptyException(null);
                }
            }
        }
        finishListings(vnode);
    }

    /** Runs a driver's change to two directories, which may be the same one. */
    static <T> T changing(Vnode first, Vnode second, Call<T> change) throws IOException {
        finishListings(first);
        finishListings(second);
        try {
            return change.run();
        } finally {
            first.entriesChanged();
            second.entriesChanged();
        }
    }

    /** Reads the directory's open listings to their end, so that no driver's cursor has to survive a change. */
    private static void finishListings(Vnode directory) throws IOException {
        Vnode.Attachments attachments = directory.attachmentsIfAny();
        if (attachments != null && !attachments.listings.isEmpty() && !directory.filesystem.isConcurrent()) {
            List.copyOf(attachments.listings).forEach(listing -> listing.release(true));
        }
    }

    static void require(MountedFilesystem filesystem, Feature feature, String what) throws IOException {
        if (!filesystem.features().contains(feature)) {
            throw new VfsException(Fault.NOT_KEPT, filesystem.spec.type() + " cannot keep " + what);
        }
    }

    private static void requireSameFilesystem(Vnode one, Vnode other) throws VfsException {
        if (one.filesystem != other.filesystem) {
            throw new VfsException(Fault.CROSS_DEVICE);
        }
    }

    static Place freePlace(Walk.Target target) throws FileAlreadyExistsException {
        if (target.found() != null || target.directory() == null) {
            throw new FileAlreadyExistsException(null);
        }
        return target.directory();
    }

    private static Place movablePlace(Walk.Target target) throws IOException {
        target.existing();
        if (target.isFixed()) {
            throw mountPointOrNoName(target);
        }
        return requireNonNull(target.directory());
    }

    private static VfsException mountPointOrNoName(Walk.Target target) throws NoSuchFileException {
        Place place = target.existing();
        return place.equals(place.mount().root)
                ? new VfsException(Fault.BUSY, "it is the root of a mount")
                : new VfsException(Fault.INVALID);
    }

    private static void requireAbsent(Vnode directory, String name) throws IOException {
        if (directory.filesystem.domain.core.names.lookup(directory, name, false) != null) {
            throw new FileAlreadyExistsException(null);
        }
    }

    private static Vnode present(Vnode directory, String name) throws IOException {
        Vnode vnode = directory.filesystem.domain.core.names.lookup(directory, name, false);
        if (vnode == null) {
            throw new NoSuchFileException(null);
        }
        return vnode;
    }
}
