package org.platterfs.core;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.Names;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.NodeKey;

/** A directory being listed. It reads the driver's cursor in batches, and to the end before the cursor would be lost. */
final class VfsListing extends Handle implements Listing, MountedFilesystem.Resource {
    private static final int BATCH_ENTRIES = 128;
    private static final int MAX_FAILURES = 1000;

    private final Roster.Entry<MountedFilesystem.Resource> asResource = new Roster.Entry<>(this);
    private final VirtualPath directoryPath;
    private final Vnode directory;
    private final @Nullable FileQuery query;
    private final Set<String> mountPoints = new HashSet<>();

    /** {@link Listing.Entry}s, and the failures between them. */
    private final Queue<Object> ready = new ArrayDeque<>();

    private @Nullable DirectoryCursor cursor;
    private @Nullable String lastFailure;
    private int failures;
    private volatile boolean abandoned;

    private VfsListing(Place place, VirtualPath path, VfsSession session, @Nullable FileQuery query) {
        super(place, path, session);
        this.query = query;
        this.directoryPath = path;
        this.directory = place.vnode();
    }

    /** Starts a listing, or with a query a search. It returns null only for a search that the driver cannot answer. */
    static @Nullable VfsListing open(Place place, VirtualPath path, VfsSession session, @Nullable FileQuery query)
            throws IOException {
        VfsListing listing = new VfsListing(place, path, session, query);
        listing.register();
        boolean started = false;
        try {
            // A driver knows nothing of what is mounted inside it.
            started = (query == null || place.mount().children.isEmpty())
                    && place.vnode().filesystem.read(listing::start);
        } finally {
            if (!started) {
                listing.close();
            }
        }
        return started ? listing : null;
    }

    private synchronized boolean start() throws IOException {
        for (Mount mount : MountTable.in(place)) {
            mountPoints.add(directory.filesystem.filesystem().fold(mount.name));
            ready.add(new Entry(directoryPath.child(mount.name), FileType.DIRECTORY));
        }
        cursor = query == null
                ? directory.directory().list()
                : directory.directory().search(query);
        if (cursor == null) {
            return false;
        }
        fill(BATCH_ENTRIES);
        if (cursor != null) {
            directory.attachments().listings.add(this);
            directory.filesystem.resources.add(asResource);
        }
        return true;
    }

    @Override
    public @Nullable Entry next() throws IOException {
        try {
            requireOpen();
            if (abandoned) {
                throw new VfsException(Fault.STALE, "its driver was given up");
            } else if (needsMore()) {
                directory.filesystem.read((Call.Action) () -> fill(BATCH_ENTRIES));
            }
            Object next = poll();
            if (next instanceof IOException failure) {
                return directory.filesystem.read(() -> {
                    throw failure;
                });
            }
            return (Entry) next;
        } catch (IOException e) {
            throw Failures.at(path, e);
        }
    }

    private synchronized boolean needsMore() {
        return ready.isEmpty() && cursor != null;
    }

    private synchronized @Nullable Object poll() {
        return ready.poll();
    }

    private synchronized void fill(int count) {
        MountedFilesystem filesystem = directory.filesystem;
        while (cursor != null && ready.size() < count) {
            DirectoryCursor current = cursor;
            try {
                DirectoryEntry entry = filesystem.domain.guarded(filesystem.driverName, current::next);
                if (entry == null) {
                    end();
                } else {
                    accept(entry);
                }
            } catch (IOException e) {
                boolean repeated = VfsException.reason(e).equals(lastFailure);
                lastFailure = VfsException.reason(e);
                if (!repeated) {
                    ready.add(e);
                }
                if (repeated || !(e instanceof CorruptException) || ++failures > MAX_FAILURES) {
                    end();
                }
            }
        }
    }

    private void accept(DirectoryEntry entry) {
        String name = entry.name();
        lastFailure = null;
        if (query != null && Arrays.stream(name.split("/", -1)).allMatch(Names::isValid)) {
            ready.add(new Entry(directoryPath.resolve(name), entry.type()));
        } else if (!Names.isValid(name)) {
            ready.add(new CorruptException("an entry is named '" + name + "'"));
        } else if (mountPoints.isEmpty()
                || !mountPoints.contains(directory.filesystem.filesystem().fold(name))) {
            NodeKey key = directory.filesystem.changesByItself() ? null : entry.key();
            ListedEntry hint = key == null ? null : new ListedEntry(directory, name, key, NameCache.stamp(directory));
            ready.add(new Entry(directoryPath.listed(name, hint), entry.type()));
        }
    }

    private synchronized void end() {
        DirectoryCursor old = drop();
        try {
            if (old != null) {
                directory.filesystem.domain.guarded(directory.filesystem.driverName, (Call.Action) old::close);
            }
        } catch (IOException e) {
            ready.add(e);
        }
    }

    private synchronized @Nullable DirectoryCursor drop() {
        DirectoryCursor old = cursor;
        cursor = null;
        Vnode.Attachments attachments = directory.attachmentsIfAny();
        if (attachments != null && attachments.listings.remove(this)) {
            directory.filesystem.resources.remove(asResource);
        }
        return old;
    }

    @Override
    public void release(boolean orderly) {
        if (orderly) {
            fill(Integer.MAX_VALUE);
        } else {
            // Without this listing's monitor, which a call that hangs in the driver may hold.
            abandoned = true;
            directory.filesystem.resources.remove(asResource);
            directory.attachments().listings.remove(this);
        }
    }

    @Override
    void release() throws IOException {
        if (!abandoned && hasCursor()) {
            directory.filesystem.domain.sharedIfOpen(directory.filesystem, this::end);
        }
    }

    private synchronized boolean hasCursor() {
        return cursor != null;
    }

    @Override
    String access() {
        return "dir";
    }
}
