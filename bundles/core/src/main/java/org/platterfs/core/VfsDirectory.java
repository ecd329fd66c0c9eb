package org.platterfs.core;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.platterfs.api.DirectoryWatcher;
import org.platterfs.api.OpenDirectory;
import org.platterfs.api.VfsPath;

/** An open directory. */
final class VfsDirectory extends Handle implements OpenDirectory {
    private final VfsSession owner;
    private final Origin origin;
    private final boolean working;
    private final List<DirectoryWatcher> watchers = new CopyOnWriteArrayList<>();

    private VfsDirectory(Origin origin, VfsSession session, boolean working) {
        super(origin.start(), origin.name(), session);
        this.owner = session;
        this.origin = origin;
        this.working = working;
    }

    /**
     * Opens the directory at which an origin starts.
     *
     * @param working whether it is to be the session's working directory
     */
    static VfsDirectory open(Origin origin, VfsSession session, boolean working) throws IOException {
        VfsDirectory directory = new VfsDirectory(origin, session, working);
        directory.register();
        return directory;
    }

    @Override
    public VfsPath path() {
        return new VirtualPath(owner, origin);
    }

    @Override
    public VfsPath asRoot() {
        return new VirtualPath(owner, Origin.rootAt(place, "/"));
    }

    @Override
    public void watch(DirectoryWatcher watcher) {
        watchers.add(watcher);
        place.vnode().attachments().watchers.add(watcher);
    }

    @Override
    void release() {
        watchers.forEach(watcher -> place.vnode().attachments().watchers.remove(watcher));
    }

    @Override
    void unmounted() {
        watchers.forEach(watcher -> watcher.changed(DirectoryWatcher.Change.GONE, ""));
    }

    @Override
    String access() {
        return working ? "cwd" : "dir";
    }

    @Override
    String describe() {
        return working ? place.absolute() + " is the working directory of " + clientName() : super.describe();
    }
}
