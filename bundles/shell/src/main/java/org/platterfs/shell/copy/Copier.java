package org.platterfs.shell.copy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.LinkOption;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.Invocation;
import org.platterfs.shell.walk.FileId;
import org.platterfs.shell.walk.Problems;
import org.platterfs.shell.walk.TreeWalk;

/** The copies of one command. Closing it gives the one warning about what the targets could not keep. */
public final class Copier implements AutoCloseable {
    private final Invocation call;
    private final CopyPolicy policy;
    private final Losses losses = new Losses();
    private final Progress progress;
    private final Metadata metadata;
    private final FileCopier files;
    private final Set<FileId> operandsWritten = new HashSet<>();
    private boolean undone;

    /** Prepares to copy. */
    public Copier(Invocation call, CopyPolicy policy) {
        this.call = call;
        this.policy = policy;
        progress = new Progress(call);
        metadata = new Metadata(policy, losses);
        files = new FileCopier(call, policy, losses, metadata, progress);
    }

    /**
     * Makes {@code target} a copy of {@code source}. Where the target can be rolled back, the first failure is thrown.
     * Elsewhere each is reported, and the rest is copied.
     */
    public void copy(VfsPath source, VfsPath target) throws IOException {
        Stat existing = target.statIfExists(LinkOption.NOFOLLOW_LINKS);
        VfsPath holder =
                existing != null && existing.isDirectory() ? target : requireNonNullElse(target.parent(), target);
        Set<Feature> features = holder.volume().features();
        boolean transactional = features.contains(Feature.TRANSACTIONS);
        Problems problems = transactional ? Problems.FATAL : this::reportUnlessHopeless;
        undone = transactional;
        Stat stat;
        Folder outside;
        try {
            stat = checkSource(source, holder);
            VfsPath onSource = stat.type() == FileType.SYMLINK ? requireNonNull(source.parent()) : source;
            outside = new Folder(target, onSource.volume().features(), features, operandsWritten);
        } catch (IOException e) {
            problems.report(e);
            return;
        }
        try (Workers workers = transactional ? null : new Workers(progress)) {
            TreeCopy tree = new TreeCopy(call, policy, metadata, files, problems, workers, outside);
            TreeWalk walk = new TreeWalk(problems).sorted(transactional).following(policy.follow());
            // Only a tree that the copy does not write to may be read ahead.
            if (transactional
                    && stat.isDirectory()
                    && stat.volumeId() != holder.stat().volumeId()) {
                boolean xattrs = policy.keeps(CopyPolicy.Kept.XATTR) && outside.sourceFeatures.contains(Feature.XATTRS);
                new ReadAhead(files, existing == null, xattrs).copy(walk, source, tree);
            } else {
                walk.walk(source, tree);
            }
            if (workers != null) {
                workers.finish();
            }
        }
        undone = false;
    }

    /** Returns the source's attributes, having checked that it can be copied and does not hold its own target. */
    private Stat checkSource(VfsPath source, VfsPath targetHolder) throws IOException {
        Stat stat = policy.follow() == TreeWalk.Follow.NONE ? source.stat(LinkOption.NOFOLLOW_LINKS) : source.stat();
        if (stat.isDirectory() && !policy.recursive()) {
            throw new VfsException(Fault.IS_DIRECTORY, source.toString(), "Is a directory (-r copies it)");
        } else if (stat.isDirectory() && lies(targetHolder, stat)) {
            throw new FileSystemException(source.toString(), null, "cannot copy a directory into itself");
        } else if (stat.type() == FileType.FILE) {
            progress.expect(stat.size());
        }
        return stat;
    }

    /** Returns whether a path is a directory, or lies below it. */
    public static boolean lies(VfsPath path, Stat inDirectory) throws IOException {
        for (VfsPath above = path.realPath(); above != null; above = above.parent()) {
            if (above.stat().isSameFile(inDirectory)) {
                return true;
            }
        }
        return false;
    }

    /** Returns an unused name under which to prepare the replacement of a file. */
    public static VfsPath draftBeside(VfsPath file) {
        return requireNonNull(file.parent())
                .child(".platter-"
                        + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    }

    private void reportUnlessHopeless(IOException failure) throws IOException {
        if (failure instanceof VfsException known
                && (known.fault() == Fault.NO_SPACE
                        || known.fault() == Fault.READ_ONLY
                        || known.fault() == Fault.NO_DRIVER)) {
            throw failure;
        }
        call.report(failure);
    }

    @Override
    public void close() {
        progress.close();
        if (!undone) {
            losses.warn(call);
        }
    }
}
