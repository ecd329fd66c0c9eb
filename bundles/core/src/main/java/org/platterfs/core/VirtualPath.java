package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.OpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.Names;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenDirectory;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.api.VolumeInfo;

/** A path: an origin, and a chain of names. */
final class VirtualPath implements VfsPath {

    /** If every path on a very deep way kept its names, they would take quadratic room. */
    private static final int MAX_KNOWN_DEPTH = 32;

    private final VfsSession session;
    private final Origin origin;
    private final @Nullable VirtualPath parent;
    private final String name;
    private final int depth;
    private final @Nullable ListedEntry hint;

    /** Whether it was written with a final slash, which only a directory may have. */
    private final boolean slashed;

    private volatile String @Nullable [] knownNames;

    VirtualPath(VfsSession session, Origin origin) {
        this(session, origin, null, "", null, false);
    }

    private VirtualPath(
            VfsSession session,
            Origin origin,
            @Nullable VirtualPath parent,
            String name,
            @Nullable ListedEntry hint,
            boolean slashed) {
        this.session = session;
        this.origin = origin;
        this.parent = parent;
        this.name = name;
        this.depth = parent == null ? 0 : parent.depth + 1;
        this.hint = hint;
        this.slashed = slashed;
    }

    Origin origin() {
        return origin;
    }

    boolean isSlashed() {
        return slashed;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public @Nullable VirtualPath parent() {
        return parent;
    }

    @Override
    public VirtualPath child(String childName) {
        if (!Names.isValid(childName)) {
            throw new IllegalArgumentException("'" + childName + "' is no name of an entry");
        }
        return listed(childName, null);
    }

    VirtualPath listed(String childName, @Nullable ListedEntry known) {
        return new VirtualPath(session, origin, this, childName, known, false);
    }

    @Override
    public VirtualPath resolve(String path) {
        VirtualPath result = path.startsWith("/") ? new VirtualPath(session, origin.atRoot()) : this;
        int start = 0;
        while (start < path.length()) {
            int slash = path.indexOf('/', start);
            int end = slash < 0 ? path.length() : slash;
            if (end > start) {
                result = new VirtualPath(
                        session,
                        result.origin,
                        result,
                        path.substring(start, end),
                        null,
                        slash >= 0 && isOnlySlashes(path, end));
            }
            start = end + 1;
        }
        return result;
    }

    private static boolean isOnlySlashes(String path, int from) {
        int at = from;
        while (at < path.length() && path.charAt(at) == '/') {
            at++;
        }
        return at == path.length();
    }

    private String[] names() {
        String[] names = knownNames;
        if (names == null) {
            names = new String[depth];
            for (VirtualPath at = this; at.parent != null; at = at.parent) {
                names[at.depth - 1] = at.name;
            }
            knownNames = depth <= MAX_KNOWN_DEPTH ? names : null;
        }
        return names;
    }

    /** Walks to the end of the path, where there may be nothing. */
    Walk.Target walk(boolean follow) throws IOException {
        return walk(Walk.Purpose.FIND, follow);
    }

    Walk.Target walk(Walk.Purpose purpose, boolean follow) throws IOException {
        session.requireOpen();
        Walk.Target target = new Walk(purpose).to(origin.start(), origin.root(), names(), follow, hint);
        if (slashed && target.found() != null) {
            target.existingDirectory();
        }
        return target;
    }

    private Place find(LinkOption... options) throws IOException {
        return walk(follows(options)).existing();
    }

    private boolean follows(LinkOption... options) {
        return options.length == 0 || slashed;
    }

    @Override
    public VirtualPath realPath(LinkOption... options) throws IOException {
        Walk.Target target = Failures.about(this, () -> {
            Walk.Target found = walk(follows(options));
            found.existing();
            return found;
        });
        Place directory = target.directory() == null ? target.existing() : target.directory();
        VirtualPath real = new VirtualPath(session, origin.atRoot());
        for (String step : directory.namesBelow(origin.root())) {
            real = real.listed(step, null);
        }
        return target.directory() == null ? real : real.listed(target.name(), null);
    }

    @Override
    public Stat stat(LinkOption... options) throws IOException {
        return Failures.about(this, () -> walk(follows(options)).stat());
    }

    @Override
    public @Nullable Stat statIfExists(LinkOption... options) throws IOException {
        try {
            Walk.Target target = walk(follows(options));
            return target.found() == null ? null : target.stat();
        } catch (NoSuchFileException | NotDirectoryException e) {
            return null;
        } catch (IOException e) {
            throw Failures.at(this, e);
        }
    }

    @Override
    public VolumeInfo volume() throws IOException {
        return Failures.about(this, () -> MountedVolume.of(find().mount()));
    }

    @Override
    public OpenFile open(OpenOption... options) throws IOException {
        return FileOpening.open(session, this, OpenMode.of(Arrays.asList(options)), 0644);
    }

    @Override
    public OpenFile open(Set<? extends OpenOption> options, int mode) throws IOException {
        return FileOpening.open(session, this, OpenMode.of(options), mode);
    }

    @Override
    public int read(ByteBuffer destination, LinkOption... options) throws IOException {
        VfsFile.requireRoom(destination);
        return Failures.about(this, () -> WholeFile.read(find(options).vnode(), destination));
    }

    @Override
    public void createFile(int mode, ByteBuffer content, AttributeChange change) throws IOException {
        new WholeFile(mode, content.slice(), change).create(session.changes, this);
        content.position(content.limit());
    }

    @Override
    public OpenDirectory openDirectory(LinkOption... options) throws IOException {
        return Failures.about(
                this,
                () -> VfsDirectory.open(
                        origin.at(walk(follows(options)).existingDirectory(), toString()), session, false));
    }

    @Override
    public Listing list() throws IOException {
        return Failures.about(
                this, () -> requireNonNull(VfsListing.open(walk(true).existingDirectory(), this, session, null)));
    }

    @Override
    public @Nullable Listing search(FileQuery query) throws IOException {
        return Failures.about(this, () -> VfsListing.open(walk(true).existingDirectory(), this, session, query));
    }

    @Override
    public String readLink() throws IOException {
        return Failures.about(this, () -> {
            Vnode vnode = find(LinkOption.NOFOLLOW_LINKS).vnode();
            if (vnode.type != FileType.SYMLINK) {
                throw new NotLinkException(null);
            }
            return vnode.filesystem.read(() -> vnode.node().readLink());
        });
    }

    @Override
    public void create(NewNode node) throws IOException {
        Failures.about(
                this,
                () -> Entries.create(
                        session.changes, slashed ? walkToNew(node.type()) : walk(Walk.Purpose.CREATE, false), node));
    }

    private Walk.Target walkToNew(FileType type) throws IOException {
        Walk.Target target = walk(false);
        if (slashed && type != FileType.DIRECTORY && target.found() == null) {
            throw new NotDirectoryException(null);
        }
        return target;
    }

    @Override
    public void createLink(VfsPath existing) throws IOException {
        Place file = Failures.about(existing, () -> ((VirtualPath) existing).find(LinkOption.NOFOLLOW_LINKS));
        Failures.during(this, () -> Entries.link(session.changes, walkToNew(FileType.FILE), file));
    }

    @Override
    public void delete() throws IOException {
        Failures.during(this, () -> Entries.delete(session.changes, walk(false)));
    }

    @Override
    public void renameTo(VfsPath target, boolean replace) throws IOException {
        Walk.Target from = Failures.about(this, () -> walk(false));
        FileType type = Failures.about(this, () -> from.existing().vnode().type);
        Walk.Target to = Failures.about(target, () -> ((VirtualPath) target).walkToNew(type));
        try {
            Entries.rename(session.changes, from, to, replace);
        } catch (IOException e) {
            boolean ofSource =
                    e instanceof NoSuchFileException || Failures.is(e, Fault.BUSY) || Failures.is(e, Fault.INVALID);
            throw Failures.at(ofSource && !to.isFixed() ? this : target, e);
        }
    }

    @Override
    public void setAttributes(AttributeChange change, LinkOption... options) throws IOException {
        Failures.during(this, () -> Attributes.set(session.changes, find(options), change));
    }

    @Override
    public List<String> listXattrs(LinkOption... options) throws IOException {
        return Failures.about(this, () -> {
            Vnode vnode = find(options).vnode();
            return vnode.filesystem.read(() -> List.copyOf(vnode.node().listXattrs()));
        });
    }

    @Override
    public byte @Nullable [] getXattr(String xattr, LinkOption... options) throws IOException {
        return Failures.about(this, () -> {
            Vnode vnode = find(options).vnode();
            byte[] value = vnode.filesystem.read(() -> vnode.node().getXattr(xattr));
            return value == null ? null : value.clone();
        });
    }

    @Override
    public void setXattr(String xattr, byte @Nullable [] value, LinkOption... options) throws IOException {
        Failures.during(this, () -> Attributes.setXattr(session.changes, find(options), xattr, value));
    }

    @Override
    public String toString() {
        String start = origin.name();
        if (depth == 0) {
            return start.isEmpty() ? "." : start;
        }
        return start
                + (start.isEmpty() || start.endsWith("/") ? "" : "/")
                + String.join("/", names())
                + (slashed ? "/" : "");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VirtualPath path
                && path.origin.start().equals(origin.start())
                && Arrays.equals(path.names(), names());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(names());
    }
}
