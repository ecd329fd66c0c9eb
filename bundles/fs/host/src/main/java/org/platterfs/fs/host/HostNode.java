package org.platterfs.fs.host;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static org.platterfs.fs.host.HostErrors.translating;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A file of the host. The JDK has no {@code openat}, so a node is its directory's node and its name there. */
final class HostNode implements DirectoryNode, DirectFile {

    private final FileType type;
    private volatile Link link;
    private volatile @Nullable Resolved resolved;
    private volatile HostStatus status;

    /** The channel that created the file, until it is opened. It alone may write to a file that was born read-only. */
    private final AtomicReference<@Nullable Birth> birth = new AtomicReference<>();

    /** The most recent of its open handles, which alone can tell its size once it has no name. */
    private volatile @Nullable HostFile open;

    private record Link(@Nullable HostNode directory, Path name) {}

    private record Resolved(Link link, Path above, Path path) {}

    private record Birth(FileChannel channel, Set<OpenOption> options) {}

    private HostNode(Link link, HostStatus status) {
        this.link = link;
        this.status = status;
        this.type = status.stat().type();
    }

    static HostNode root(Path path) throws IOException {
        return new HostNode(new Link(null, path), HostStatus.of(path));
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The same objects show cheaply that nothing on the way has moved.
    public Path hostFile() {
        Link now = link;
        if (now.directory() == null) {
            return now.name();
        }
        Path above = now.directory().hostFile();
        Resolved known = resolved;
        if (known == null || known.link() != now || known.above() != above) {
            known = new Resolved(now, above, above.resolve(now.name()));
            resolved = known;
        }
        return known.path();
    }

    private Path entry(String name) throws VfsException {
        return hostFile().resolve(HostNames.toName(name));
    }

    @Override
    public NodeKey key() {
        return status.key();
    }

    @Override
    public FileType type() {
        return type;
    }

    @Override
    public void refresh(Node fresh) {
        link = ((HostNode) fresh).link;
        status = ((HostNode) fresh).status;
        Birth born = ((HostNode) fresh).birth.get();
        if (born != null) {
            birth.set(born);
        }
    }

    @Override
    public Stat statAsFound() {
        return status.stat();
    }

    @Override
    public Stat stat() throws IOException {
        if (isStillThere()) {
            return status.stat();
        }
        HostFile handle = open;
        if (handle == null || !handle.isOpen()) {
            throw new NoSuchFileException(null);
        }
        Stat last = status.stat();
        return Stat.of(type, last.inode())
                .size(handle.size())
                .mode(last.mode())
                .owner(last.uid(), last.gid())
                .links(Math.max(0, last.links() - 1))
                .modified(last.modified())
                .build();
    }

    /** Reads the status again, and returns whether the node's name still stands for it. */
    boolean isStillThere() throws IOException {
        try {
            HostStatus now = translating(() -> HostStatus.of(hostFile()));
            if (now.key().equals(key())) {
                status = now;
                return true;
            }
            return false;
        } catch (NoSuchFileException | NotDirectoryException e) {
            return false;
        }
    }

    @Override
    public String readLink() throws IOException {
        return HostNames.toText(translating(() -> Files.readSymbolicLink(hostFile())));
    }

    @Override
    public @Nullable HostNode lookup(String name) throws IOException {
        try {
            return child(entry(name));
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw HostErrors.translate(e);
        }
    }

    @Override
    public DirectoryCursor list() throws IOException {
        return translating(() -> new HostListing(hostFile()));
    }

    @Override
    public Node create(String name, NewNode node) throws IOException {
        Path path = entry(name);
        translating(() -> switch (node.type()) {
            case DIRECTORY -> Files.createDirectory(path, NewHostFile.permissions(node.mode()));
            case SYMLINK -> Files.createSymbolicLink(path, HostNames.toPath(node.target()));
            default -> Files.createFile(path, NewHostFile.permissions(node.mode()));
        });
        return child(path);
    }

    @Override
    public Node createToOpen(String name, NewNode node, boolean read, boolean write) throws IOException {
        if (!write) {
            return create(name, node);
        }
        Path path = entry(name);
        Set<OpenOption> options = HostFile.options(read, true);
        Set<OpenOption> creating = new HashSet<>(options);
        creating.add(StandardOpenOption.CREATE_NEW);
        FileChannel channel = translating(() -> FileChannel.open(path, creating, NewHostFile.permissions(node.mode())));
        try {
            HostNode created = child(path);
            created.birth.set(new Birth(channel, options));
            return created;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    @Override
    public boolean createWhole(String name, NewNode node, ByteBuffer content, AttributeChange change)
            throws IOException {
        return NewHostFile.create(entry(name), node.mode(), content, change);
    }

    private HostNode child(Path path) throws IOException {
        return new HostNode(new Link(this, requireNonNull(path.getFileName())), HostStatus.of(path));
    }

    @Override
    public FileHandle open(boolean read, boolean write) throws IOException {
        Set<OpenOption> options = HostFile.options(read, write);
        Birth born = birth.get();
        FileChannel channel = born != null && born.options().equals(options) && birth.compareAndSet(born, null)
                ? born.channel()
                : translating(() -> FileChannel.open(hostFile(), options));
        HostFile file = new HostFile(this, options, channel);
        open = file;
        return file;
    }

    @Override
    public void link(String name, Node node) throws IOException {
        translating(() -> Files.createLink(entry(name), ((HostNode) node).hostFile()));
    }

    @Override
    public boolean unlink(String name, Node node) throws IOException {
        Path path = entry(name);
        return translating(() -> {
            boolean last = isLastName(path);
            Files.delete(path);
            return last;
        });
    }

    private static boolean isLastName(Path path) throws IOException {
        Stat stat = HostStatus.of(path).stat();
        return stat.isDirectory() || stat.links() <= 1;
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        Path to = ((HostNode) target).entry(newName);
        return translating(() -> {
            boolean last = replaced != null && isLastName(to);
            Files.move(entry(name), to, StandardCopyOption.ATOMIC_MOVE);
            HostNode moved = (HostNode) node;
            moved.link = new Link((HostNode) target, requireNonNull(to.getFileName()));
            moved.status = HostStatus.of(to);
            return last;
        });
    }

    @Override
    public void setAttributes(AttributeChange change) throws IOException {
        // The name is all that the JDK can go by, and it must not have come to mean another file.
        if (!isStillThere()) {
            throw new NoSuchFileException(null);
        }
        Stat now = status.stat();
        boolean ownerChanged = setId("unix:uid", change.uid(), now.uid());
        ownerChanged |= setId("unix:gid", change.gid(), now.gid());
        if (change.modified() != null || change.accessed() != null) {
            setTimes(
                    requireNonNullElse(change.modified(), now.modified()),
                    requireNonNullElse(change.accessed(), now.accessed()));
        }
        // The mode is last: a new owner clears the set-id bits, and the JDK has to open a file to set its times.
        Integer mode = change.mode();
        if (mode != null && (ownerChanged || mode != now.mode())) {
            set("unix:mode", mode);
        }
    }

    private boolean setId(String attribute, @Nullable Long wanted, long now) throws IOException {
        boolean differs = wanted != null && wanted != now;
        if (wanted != null && differs) {
            translating(() -> Files.setAttribute(hostFile(), attribute, wanted.intValue(), LinkOption.NOFOLLOW_LINKS));
        }
        return differs;
    }

    private void set(String attribute, int value) throws IOException {
        translating(() -> Files.setAttribute(hostFile(), attribute, value));
    }

    private void setTimes(Instant modified, Instant accessed) throws IOException {
        if (isSpecial()) {
            throw new VfsException(Fault.NOT_KEPT, "Java cannot set the times of a device node, pipe or socket");
        }
        try {
            NewHostFile.setTimes(hostFile(), modified, accessed);
        } catch (IOException e) {
            throw HostErrors.translate(e);
        }
    }

    private boolean isSpecial() {
        return type != FileType.FILE && type != FileType.DIRECTORY && type != FileType.SYMLINK;
    }

    private HostXattrs xattrs() {
        return new HostXattrs(hostFile(), type);
    }

    @Override
    public List<String> listXattrs() throws IOException {
        return xattrs().list();
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        return xattrs().get(name);
    }

    @Override
    public void setXattr(String name, byte @Nullable [] value) throws IOException {
        xattrs().set(name, value);
    }
}
