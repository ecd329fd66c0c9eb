package org.platterfs.core;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;

/** One walk along a path, through {@code ..}, symbolic links and mount points. */
final class Walk {
    private static final int MAX_LINKS = 40;

    private final Purpose purpose;
    private int links;
    private boolean inUntrustedLink;

    /** What the walk is for, which decides whether it must ask for the last name. */
    enum Purpose {
        FIND,
        /** It does not ask the host, since creating the name will tell whether it is free. */
        CREATE,
        /** It asks no writable mount, since the caller will, under the lock. */
        CREATE_WHOLE
    }

    Walk(Purpose purpose) {
        this.purpose = purpose;
    }

    /**
     * Where a walk ended.
     *
     * @param directory null if the path ends in no name, as {@code /} and {@code a/..} do
     * @param found null if the last name is absent
     */
    record Target(
            @Nullable Place directory,
            String name,
            @Nullable Place found) {
        Place existing() throws NoSuchFileException {
            if (found == null) {
                throw new NoSuchFileException(null);
            }
            return found;
        }

        Place existingDirectory() throws FileSystemException {
            Place place = existing();
            if (place.vnode().type != FileType.DIRECTORY) {
                throw new NotDirectoryException(null);
            }
            return place;
        }

        /** Returns the attributes of what the walk has found just now. */
        Stat stat() throws IOException {
            Vnode vnode = existing().vnode();
            return isFixed() || vnode.filesystem.entryLifetimeNanos() > 0 ? vnode.stat() : vnode.statAsFound();
        }

        /** Returns whether it is the root of a mount, or has no name by which it could be removed. */
        boolean isFixed() {
            return directory == null || (found != null && found.mount() != directory.mount());
        }
    }

    /** Splits a path at its slashes. A final slash becomes a final dot, which only a directory has. */
    static String[] split(String path) {
        List<String> names = new ArrayList<>(Arrays.asList(path.split("/")));
        names.removeIf(String::isEmpty);
        if (path.endsWith("/") && !names.isEmpty()) {
            names.add(".");
        }
        return names.toArray(String[]::new);
    }

    /**
     * Follows names from a directory. Only the last may be absent.
     *
     * @param root what {@code ..} and absolute links stop at
     * @param hint what a listing knows of the last name
     */
    Target to(Place start, Place root, String[] names, boolean followLast, @Nullable ListedEntry hint)
            throws IOException {
        start.mount().requireLive();
        // Most of a way is directories that were passed a moment ago, and those need none of the checks below.
        Vnode reached = start.vnode();
        NameCache cache = reached.filesystem.domain.core.names;
        int passed = 0;
        while (passed < names.length - 1 && !reached.hasMounts()) {
            Vnode next = cache.latest(reached, names[passed]);
            if (next == null || next.type != FileType.DIRECTORY) {
                break;
            }
            reached = next;
            passed++;
        }
        Target target = new Target(null, "", passed == 0 ? start : new Place(start.mount(), reached));
        for (int i = passed; i < names.length; i++) {
            Place directory = target.existingDirectory();
            String name = names[i];
            boolean last = i == names.length - 1;
            if (name.equals(".")) {
                target = new Target(null, "", directory);
            } else if (name.equals("..")) {
                Place above = directory.equals(root) || !directory.isWithin(root) ? null : directory.up();
                target = new Target(null, "", above == null ? directory : above);
            } else {
                boolean creating = last && purpose != Purpose.FIND;
                boolean unasked = creating && !followLast && findsOutLater(directory.mount());
                Place next = step(directory, name, last ? hint : null, unasked, !creating);
                target = new Target(directory, name, next);
                if (next != null && next.vnode().type == FileType.SYMLINK && (followLast || !last)) {
                    target = follow(next, directory, root);
                }
            }
        }
        return target;
    }

    /** Returns whether creating a name on a mount will show that it is taken, so that the walk need not ask. */
    private boolean findsOutLater(Mount mount) {
        return (purpose == Purpose.CREATE_WHOLE || mount.kind == Mount.Kind.HOST) && !mount.isReadOnlyMode();
    }

    private @Nullable Place step(
            Place directory, String name, @Nullable ListedEntry hint, boolean unasked, boolean lasting)
            throws IOException {
        Mount mounted = MountTable.at(directory, name);
        if (mounted != null) {
            if (inUntrustedLink && mounted.kind == Mount.Kind.HOST) {
                throw new AccessDeniedException(null, null, "a link in an image may not lead to the host");
            }
            return mounted.root;
        }
        if (name.indexOf(0) >= 0) {
            throw new VfsException(Fault.INVALID_NAME);
        } else if (unasked) {
            return null;
        }
        Vnode parent = directory.vnode();
        Vnode vnode = hint == null ? null : hint.resolve(parent);
        vnode = vnode != null ? vnode : parent.filesystem.domain.core.names.lookup(parent, name, lasting);
        return vnode == null ? null : new Place(directory.mount(), vnode);
    }

    private Target follow(Place link, Place directory, Place root) throws IOException {
        if (++links > MAX_LINKS) {
            throw new VfsException(Fault.LINK_LOOP);
        }
        Vnode vnode = link.vnode();
        String path = vnode.filesystem.read(() -> vnode.node().readLink());
        if (path.isEmpty()) {
            throw new NoSuchFileException(null);
        }
        Place limit = rootForLinks(link.mount(), root);
        boolean outer = inUntrustedLink;
        inUntrustedLink |= link.mount().kind == Mount.Kind.CONFINED;
        Target target = to(path.startsWith("/") ? limit : directory, limit, split(path), true, null);
        inUntrustedLink = outer;
        return target;
    }

    /** Returns what is {@code /} to the links in a mount: the outermost image above them that lies within {@code root}. */
    static Place rootForLinks(Mount mount, Place root) {
        if (mount.kind != Mount.Kind.CONFINED) {
            return root;
        }
        Mount outermost = mount;
        for (Mount at = mount; at != null; at = at.parent == null ? null : at.parent.mount()) {
            if (at == root.mount()) {
                return at.kind == Mount.Kind.CONFINED ? root : outermost.root;
            }
            outermost = at.kind == Mount.Kind.CONFINED ? at : outermost;
        }
        return outermost.root;
    }
}
