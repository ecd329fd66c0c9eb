package org.platterfs.shell.copy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.LinkOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.Invocation;
import org.platterfs.shell.copy.CopyPolicy.Kept;
import org.platterfs.shell.text.Columns;
import org.platterfs.shell.walk.FileId;
import org.platterfs.shell.walk.Visit;

/**
 * Copies one file that is no directory: decides whether it becomes a link to an earlier copy, and what happens to a file that
 * has its name. It never writes through a symbolic link.
 */
final class FileCopier {
    private final Invocation call;
    private final CopyPolicy policy;
    private final FileMaker maker;
    private final Metadata metadata;
    private final Progress progress;

    /** The copies of files with further names. An entry goes once they have all been seen. */
    private final Map<FileId, FirstCopy> firstCopies = new HashMap<>();

    private record FirstCopy(VfsPath path, long namesLeft) {}

    FileCopier(Invocation call, CopyPolicy policy, Losses losses, Metadata metadata, Progress progress) {
        this.call = call;
        this.policy = policy;
        this.maker = new FileMaker(call, policy, losses, metadata, progress);
        this.metadata = metadata;
        this.progress = progress;
    }

    /**
     * Returns the content of a {@link SmallFile}, or null if it is none or its content may not be needed.
     *
     * @param surelyNew whether it is known that nothing has the name of its copy
     */
    @Nullable
    ByteBuffer preload(Visit file, boolean surelyNew, ByteBuffer room) throws IOException {
        boolean mayBeSkipped = !surelyNew && policy.overwrite() != CopyPolicy.Overwrite.ALWAYS;
        return mayBeSkipped || keepsLinksOf(file.stat()) ? null : SmallFile.read(file, room);
    }

    private boolean keepsLinksOf(Stat stat) {
        return stat.links() > 1 && policy.keeps(Kept.LINKS);
    }

    /** @param content all of the file's bytes, if they have been {@linkplain #preload read} already */
    void copy(Visit file, Folder folder, @Nullable ByteBuffer content) throws IOException {
        progress.check();
        Stat stat = file.stat();
        boolean link = stat.type() == FileType.SYMLINK;
        if (!policy.copiesContentOf(stat)
                && !folder.features.contains(link ? Feature.SYMLINKS : Feature.SPECIAL_FILES)) {
            maker.leaveOut(file, new VfsException(Fault.NOT_KEPT));
        } else if (keepsLinksOf(stat)) {
            copyLinked(file, folder);
        } else if (content == null || !placeWhole(file, folder, content)) {
            place(file, folder, null);
        }
        progress.add(1, 0);
    }

    /** Returns false if the file has to take the long way, through {@link #place}. */
    private boolean placeWhole(Visit file, Folder folder, ByteBuffer content) throws IOException {
        VfsPath target = folder.pathOf(file);
        boolean copied = maker.createWhole(file, folder, target, content);
        if (copied) {
            noteCopied(file, folder, target);
        }
        return copied;
    }

    private synchronized void copyLinked(Visit file, Folder folder) throws IOException {
        FileId id = FileId.of(file.stat());
        FirstCopy first = firstCopies.get(id);
        if (first == null) {
            if (place(file, folder, null)) {
                firstCopies.put(
                        id,
                        new FirstCopy(folder.lastingPathOf(file), file.stat().links() - 1));
            }
            return;
        }
        place(file, folder, first.path());
        if (first.namesLeft() > 1) {
            firstCopies.put(id, new FirstCopy(first.path(), first.namesLeft() - 1));
        } else {
            firstCopies.remove(id);
        }
    }

    /** Returns whether the file was copied. */
    private boolean place(Visit file, Folder folder, @Nullable VfsPath sameAs) throws IOException {
        VfsPath target = folder.pathOf(file);
        boolean copied;
        try {
            copied = maker.create(file, folder, target, sameAs, null);
        } catch (FileAlreadyExistsException taken) {
            copied = replace(file, folder, target, sameAs);
        }
        if (copied) {
            noteCopied(file, folder, target);
        }
        return copied;
    }

    private void noteCopied(Visit file, Folder folder, VfsPath target) throws IOException {
        folder.noteWritten(target);
        if (policy.verbose()) {
            call.println(call.show("'" + file + "' -> '" + folder.lastingPathOf(file) + "'"));
        }
    }

    private boolean replace(Visit file, Folder folder, VfsPath target, @Nullable VfsPath sameAs) throws IOException {
        Stat stat = file.stat();
        Stat old = target.stat(LinkOption.NOFOLLOW_LINKS);
        String name = folder.lastingPathOf(file).toString();
        if (old.isSameFile(stat)) {
            throw new FileSystemException(name, null, "is the same file as " + file);
        } else if (policy.overwrite() == CopyPolicy.Overwrite.NEVER && !folder.fresh) {
            return false;
        }
        folder.refuseCollision(file, old);
        if (old.isDirectory()) {
            throw new FileSystemException(name, null, "cannot overwrite a directory with " + file);
        } else if (!policy.overwrite().allows(stat, old)) {
            return false;
        } else if (stat.type() == FileType.FILE && old.type() != FileType.FILE && old.type() != FileType.SYMLINK) {
            throw new FileSystemException(
                    name, null, "will not replace a " + Columns.word(old.type()) + " with a file");
        }
        Stat replaced = old.type() == FileType.FILE && policy.copiesContentOf(stat) ? old : null;
        if (!folder.hasTransactions()) {
            return replaceByRename(file, folder, target, sameAs, replaced);
        } else if (replaced != null
                && sameAs == null
                && (old.links() == 1 || (file.depth() == 0 && !policy.keeps(Kept.LINKS)))) {
            try (OpenFile in = file.path().open(file.links());
                    OpenFile out = target.open(
                            StandardOpenOption.WRITE,
                            StandardOpenOption.TRUNCATE_EXISTING,
                            LinkOption.NOFOLLOW_LINKS)) {
                new Content(in, out, progress).copy();
                metadata.apply(file, stat, folder, new Metadata.Target(target, out, null));
            }
            return true;
        }
        target.delete();
        return maker.create(file, folder, target, sameAs, null);
    }

    /** Without transactions, the old file stays until the new one is whole. */
    private boolean replaceByRename(
            Visit file, Folder folder, VfsPath target, @Nullable VfsPath sameAs, @Nullable Stat replaced)
            throws IOException {
        VfsPath draft = Copier.draftBeside(target);
        try {
            boolean copied = maker.create(file, folder, draft, sameAs, replaced);
            if (copied) {
                draft.renameTo(target, true);
            }
            return copied;
        } catch (FileSystemException e) {
            throw draft.toString().equals(e.getFile()) ? renamed(e, target.toString()) : e;
        } finally {
            maker.discard(draft);
        }
    }

    private static FileSystemException renamed(FileSystemException failure, String file) {
        return failure instanceof VfsException known
                ? new VfsException(known.fault(), file, VfsException.reason(known))
                : new FileSystemException(file, null, VfsException.reason(failure));
    }
}
