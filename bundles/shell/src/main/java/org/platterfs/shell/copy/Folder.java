package org.platterfs.shell.copy;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.LinkOption;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Feature;
import org.platterfs.api.OpenDirectory;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.walk.FileId;
import org.platterfs.shell.walk.Visit;

/** A directory that is being filled. It is held open, so no link that appears meanwhile can lead the copy elsewhere. */
final class Folder {
    final @Nullable Folder parent;

    /** The directory that this is a copy of, or null if it only receives the operands. */
    final @Nullable Visit source;

    /** Works after the directory has been closed, too. */
    final VfsPath lastingPath;

    final Set<Feature> sourceFeatures;
    final Set<Feature> features;

    /** Whether the copy made it, so that every name in it is the copy's own. */
    final boolean fresh;

    /**
     * What the first new file of each requested mode came to be, which saves the others a call or two. Fresh directories
     * inherit all that decides this, and so share the answers.
     */
    final Map<Integer, Stat> births;

    private final @Nullable OpenDirectory directory;
    private final Set<FileId> written;
    private final AtomicInteger holders = new AtomicInteger(1);

    /** Stands for where the operands go. */
    Folder(VfsPath path, Set<Feature> sourceFeatures, Set<Feature> features, Set<FileId> written) {
        parent = null;
        source = null;
        directory = null;
        fresh = false;
        births = new ConcurrentHashMap<>();
        lastingPath = path;
        this.sourceFeatures = sourceFeatures;
        this.features = features;
        this.written = written;
    }

    Folder(Folder parent, Visit source, OpenDirectory directory, boolean fresh) throws IOException {
        this.parent = parent;
        this.source = source;
        this.directory = directory;
        this.fresh = fresh;
        births = fresh && parent.fresh ? parent.births : new ConcurrentHashMap<>();
        lastingPath = parent.lastingPathOf(source);
        boolean sameVolume = parent.source == null
                || parent.source.stat().volumeId() == source.stat().volumeId();
        sourceFeatures =
                sameVolume ? parent.sourceFeatures : source.path().volume().features();
        features = fresh ? parent.features : directory.path().volume().features();
        written = fresh ? Set.of() : ConcurrentHashMap.newKeySet();
        parent.retain();
    }

    VfsPath path() {
        return directory == null ? lastingPath : directory.path();
    }

    /** Returns where a file is copied to. */
    VfsPath pathOf(Visit file) {
        return directory == null
                ? lastingPath
                : directory.path().child(file.path().name());
    }

    VfsPath lastingPathOf(Visit file) {
        return directory == null ? lastingPath : lastingPath.child(file.path().name());
    }

    boolean hasTransactions() {
        return features.contains(Feature.TRANSACTIONS);
    }

    void noteWritten(VfsPath target) throws IOException {
        if (!fresh) {
            written.add(FileId.of(target.stat(LinkOption.NOFOLLOW_LINKS)));
        }
    }

    /** Refuses to replace what this copy wrote: the source has a name twice, or two that are one name here. */
    void refuseCollision(Visit file, Stat existing) throws IOException {
        if (fresh || written.contains(FileId.of(existing))) {
            throw new FileAlreadyExistsException(
                    lastingPathOf(file).toString(),
                    null,
                    "another file of this copy has the same name there, so " + file + " cannot be copied");
        }
    }

    void retain() {
        holders.incrementAndGet();
    }

    /** Returns whether that was the last holder, who must finish and close it. */
    boolean release() {
        return holders.decrementAndGet() == 0;
    }

    void close() throws IOException {
        if (directory != null) {
            directory.close();
        }
    }
}
