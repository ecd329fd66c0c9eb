package org.platterfs.shell.walk;

import java.io.IOException;
import java.nio.file.LinkOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.OpenDirectory;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;

/** A file that a {@link TreeWalk} has come to. Its path works while its directory is being walked or is retained. */
public final class Visit {
    private static final LinkOption[] FOLLOW = {};
    private static final LinkOption[] NO_FOLLOW = {LinkOption.NOFOLLOW_LINKS};

    private final @Nullable Visit parent;
    private final VfsPath path;
    /** Null unless the listing gave a type other than a directory: a directory's attributes are read in any case. */
    private final @Nullable FileType listedType;

    private final boolean follow;
    private final boolean last;
    private final int depth;
    private final AtomicInteger holders = new AtomicInteger();
    private @Nullable OpenDirectory directory;
    private @Nullable Stat stat;
    private @Nullable List<String> xattrNames;

    Visit(@Nullable Visit parent, VfsPath path, @Nullable FileType listedType, boolean follow, boolean last) {
        this.parent = parent;
        this.path = path;
        this.listedType =
                listedType == FileType.DIRECTORY || (follow && listedType == FileType.SYMLINK) ? null : listedType;
        this.follow = follow;
        this.last = last;
        depth = parent == null ? 0 : parent.depth + 1;
    }

    /** Returns the path, to work on. */
    public VfsPath path() {
        return path;
    }

    /** Returns 0 for the start of the walk, 1 for its entries, and so on. */
    public int depth() {
        return depth;
    }

    /** Returns whether this is the last entry of its directory. */
    public boolean isLast() {
        return last;
    }

    /** Returns how to treat a symbolic link at this path. */
    public LinkOption[] links() {
        return follow ? FOLLOW : NO_FOLLOW;
    }

    /** Returns the type, which seldom takes a call to the filesystem. The attributes overrule a listing, which may be damaged. */
    public FileType type() throws IOException {
        return stat == null && listedType != null ? listedType : stat().type();
    }

    /** Returns the attributes, which are read once. */
    public Stat stat() throws IOException {
        if (stat == null) {
            Stat found = path.stat(links());
            if (found.isDirectory() && listedType != null) {
                // The walk has taken it for a file, and will not go inside.
                throw new CorruptException(
                        toString(), "corrupt: it is a directory, but is not listed as one; name it to go inside");
            }
            stat = found;
        }
        return stat;
    }

    /** Returns the names of the extended attributes, in order. They are read once. */
    public List<String> xattrNames() throws IOException {
        if (xattrNames == null) {
            List<String> names = path.listXattrs(links());
            xattrNames = names.size() < 2 ? names : names.stream().sorted().toList();
        }
        return xattrNames;
    }

    /** Returns the path as the user would write it. */
    @Override
    public String toString() {
        Deque<String> names = new ArrayDeque<>();
        Visit top = this;
        for (; top.parent != null; top = top.parent) {
            names.push(top.path.name());
        }
        String start = top.path.toString().isEmpty() ? "." : top.path.toString();
        return names.isEmpty() ? start : start + (start.endsWith("/") ? "" : "/") + String.join("/", names);
    }

    /** Keeps a directory that has been entered open, until a matching {@link #release}. */
    public void retain() {
        holders.incrementAndGet();
    }

    /** Closes the directory if nobody else has retained it. */
    public void release() throws IOException {
        if (holders.decrementAndGet() == 0 && directory != null) {
            directory.close();
        }
    }

    VfsPath open() throws IOException {
        directory = path.openDirectory(links());
        retain();
        return directory.path();
    }
}
