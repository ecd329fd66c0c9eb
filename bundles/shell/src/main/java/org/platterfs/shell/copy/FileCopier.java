package org.platterfs.shell.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.Invocation;
import org.platterfs.shell.copy.CopyPolicy.Kept;
import org.platterfs.shell.text.Columns;
import org.platterfs.shell.walk.FileId;
import org.platterfs.shell.walk.Visit;

/** Copies one file that is no directory. It never writes through a symbolic link. */
final class FileCopier {
    private static final Set<OpenOption> CREATE = Set.of(StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);

    private final Invocation call;
    private final CopyPolicy policy;
    private final Losses losses;
    private final Metadata metadata;
    private final Progress progress;

    /** The copies of files with further names. An entry goes once they have all been seen. */
    private final Map<FileId, FirstCopy> firstCopies = new HashMap<>();

    private record FirstCopy(VfsPath path, long namesLeft) {}

    FileCopier(Invocation call, CopyPolicy policy, Losses losses, Metadata metadata, Progress progress) {
        this.call = call;
        this.policy = policy;
        this.losses = losses;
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
        if (!isContent(stat) && !folder.features.contains(link ? Feature.SYMLINKS : Feature.SPECIAL_FILES)) {
            leaveOut(file, new VfsException(Fault.NOT_KEPT));
        } else if (keepsLinksOf(stat)) {
            copyLinked(file, folder);
        } else if (content == null || !createWhole(file, folder, content)) {
            place(file, folder, null);
        }
        progress.add(1, 0);
    }

    /** Takes the quick way to a new file, or returns false and leaves whatever is unusual to {@link #place}. */
    private boolean createWhole(Visit file, Folder folder, ByteBuffer content) throws IOException {
        Stat stat = file.stat();
        int mode = metadata.initialMode(stat);
        Stat birth = folder.births.get(mode);
        if (birth == null) {
            return false;
        }
        VfsPath target = folder.pathOf(file);
        int size = content.remaining();
        try {
            target.createFile(mode, content, metadata.times(stat, folder));
        } catch (IOException e) {
            if (e instanceof FileAlreadyExistsException || Losses.isRefusal(e)) {
                return false;
            }
            // It may have left a part of the file behind, which a second attempt would take for an older copy.
            throw e;
        }
        metadata.applyRest(file, stat, folder, new Metadata.Target(target, null, birth));
        progress.add(0, size);
        noteCopied(file, folder, target);
        return true;
    }

    private boolean isContent(Stat stat) {
        return stat.type() == FileType.FILE || (!policy.recursive() && stat.type() != FileType.SYMLINK);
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
            copied = create(file, folder, target, sameAs, null);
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
        Stat replaced = old.type() == FileType.FILE && isContent(stat) ? old : null;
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
        return create(file, folder, target, sameAs, null);
    }

    /** Without transactions, the old file stays until the new one is whole. */
    private boolean replaceByRename(
            Visit file, Folder folder, VfsPath target, @Nullable VfsPath sameAs, @Nullable Stat replaced)
            throws IOException {
        VfsPath draft = Copier.draftBeside(target);
        try {
            boolean copied = create(file, folder, draft, sameAs, replaced);
            if (copied) {
                draft.renameTo(target, true);
            }
            return copied;
        } catch (FileSystemException e) {
            throw draft.toString().equals(e.getFile()) ? renamed(e, target.toString()) : e;
        } finally {
            discard(draft);
        }
    }

    private boolean create(Visit file, Folder folder, VfsPath target, @Nullable VfsPath sameAs, @Nullable Stat replaced)
            throws IOException {
        Stat stat = file.stat();
        if (sameAs != null && link(folder, target, sameAs)) {
            return true;
        }
        boolean created = true;
        if (isContent(stat)) {
            createFile(file, folder, target, replaced);
        } else {
            created = createNode(file, folder, target);
        }
        if (sameAs != null) {
            losses.add(Losses.Kind.HARD_LINK);
        }
        return created;
    }

    private static boolean link(Folder folder, VfsPath target, VfsPath existing) throws IOException {
        try {
            if (folder.features.contains(Feature.HARD_LINKS)) {
                target.createLink(existing);
                return true;
            }
        } catch (IOException e) {
            if (!Losses.isRefusal(e)) {
                throw e;
            }
        }
        return false;
    }

    private boolean createNode(Visit file, Folder folder, VfsPath target) throws IOException {
        Stat stat = file.stat();
        NewNode node = stat.type() == FileType.SYMLINK
                ? NewNode.symlink(file.path().readLink())
                : NewNode.special(stat.type(), metadata.initialMode(stat), stat.major(), stat.minor());
        try {
            target.create(node);
        } catch (VfsException e) {
            if (e.fault() != Fault.NOT_KEPT && e.fault() != Fault.NOT_PERMITTED) {
                throw e;
            }
            leaveOut(file, e);
            return false;
        }
        metadata.apply(file, stat, folder, new Metadata.Target(target, null, null));
        return true;
    }

    private void leaveOut(Visit file, VfsException why) throws IOException {
        if (policy.moving()) {
            throw new VfsException(
                    why.fault(), file.toString(), "the target cannot keep a " + Columns.word(file.type()));
        }
        losses.add(file.type() == FileType.SYMLINK ? Losses.Kind.SYMLINK : Losses.Kind.SPECIAL);
    }

    private void createFile(Visit file, Folder folder, VfsPath target, @Nullable Stat replaced) throws IOException {
        Stat stat = file.stat();
        int mode = replaced != null ? replaced.mode() & 0700 : metadata.initialMode(stat);
        try (OpenFile in = file.path().open(file.links());
                OpenFile out = target.open(CREATE, mode)) {
            Stat birth = folder.births.get(mode);
            if (birth == null) {
                birth = out.stat();
                folder.births.put(mode, birth);
            }
            fill(new Content(in, out, progress), file, folder, target);
            if (replaced != null) {
                inherit(replaced, folder, out);
            }
            metadata.apply(file, stat, folder, new Metadata.Target(target, out, replaced == null ? birth : null));
        }
    }

    /** A file that takes another's place has its owner and mode, as if it had been written in place. */
    private void inherit(Stat replaced, Folder folder, OpenFile out) throws IOException {
        Stat made = out.stat();
        try {
            if (!policy.keeps(Kept.OWNERSHIP) && (made.uid() != replaced.uid() || made.gid() != replaced.gid())) {
                out.setAttributes(AttributeChange.NONE.withOwner(replaced.uid(), replaced.gid()));
            }
        } catch (IOException e) {
            losses.addIfRefused(Losses.Kind.OWNER, e);
        }
        if (folder.features.contains(Feature.MODES)) {
            out.setAttributes(AttributeChange.NONE.withMode(replaced.mode() & 0777));
        }
    }

    /** Leaves no file that looks whole and is not. What a damaged source still gave is kept under a name that says so. */
    private void fill(Content content, Visit file, Folder folder, VfsPath target) throws IOException {
        boolean discard = !folder.hasTransactions();
        try {
            content.copy();
            discard = false;
        } catch (CorruptException | UnsupportedFeatureException e) {
            String partial = folder.pathOf(file).name() + ".partial";
            String saved = discard ? salvage(content, target, partial) : "";
            throw saved.isEmpty() ? e : new VfsException(e.fault(), file.toString(), e.getReason() + "; " + saved);
        } finally {
            if (discard) {
                discard(target);
            }
        }
    }

    /** Returns what was saved, in words, or the empty string. */
    private static String salvage(Content content, VfsPath target, String name) {
        try {
            Content.Salvage result = content.salvage();
            if (result.saved() == 0) {
                return "";
            }
            target.renameTo(requireNonNull(target.parent()).child(name), false);
            return result.saved() == result.firstLost()
                    ? "its first " + result.saved() + " bytes are in " + name
                    : "it is in " + name + " but for " + result.lost() + " bytes, the first of them at "
                            + result.firstLost();
        } catch (IOException lessImportantThanTheDamage) {
            return "";
        }
    }

    private void discard(VfsPath draft) {
        boolean interrupted = Thread.interrupted();
        try {
            if (draft.statIfExists(LinkOption.NOFOLLOW_LINKS) != null) {
                draft.delete();
            }
        } catch (IOException e) {
            call.warn("an unfinished file is left: " + VfsException.describe(e));
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static FileSystemException renamed(FileSystemException failure, String file) {
        return failure instanceof VfsException known
                ? new VfsException(known.fault(), file, VfsException.reason(known))
                : new FileSystemException(file, null, VfsException.reason(failure));
    }
}
