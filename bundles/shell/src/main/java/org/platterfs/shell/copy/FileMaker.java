package org.platterfs.shell.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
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
import org.platterfs.shell.walk.Visit;

/** Makes the copy of a file under a name that is free, with its content and its attributes. */
final class FileMaker {
    private static final Set<OpenOption> CREATE = Set.of(StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);

    private final Invocation call;
    private final CopyPolicy policy;
    private final Losses losses;
    private final Metadata metadata;
    private final Progress progress;

    FileMaker(Invocation call, CopyPolicy policy, Losses losses, Metadata metadata, Progress progress) {
        this.call = call;
        this.policy = policy;
        this.losses = losses;
        this.metadata = metadata;
        this.progress = progress;
    }

    /** Takes the quick way to a new file, or returns false and leaves whatever is unusual to {@link #create}. */
    boolean createWhole(Visit file, Folder folder, VfsPath target, ByteBuffer content) throws IOException {
        Stat stat = file.stat();
        int mode = metadata.initialMode(stat);
        Stat birth = folder.births.get(mode);
        if (birth == null) {
            return false;
        }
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
        return true;
    }

    /**
     * Makes the copy, and returns false if the target cannot keep such a file.
     *
     * @param sameAs an earlier copy, to make a hard link to
     * @param replaced the file whose place it is going to take
     */
    boolean create(Visit file, Folder folder, VfsPath target, @Nullable VfsPath sameAs, @Nullable Stat replaced)
            throws IOException {
        Stat stat = file.stat();
        if (sameAs != null && link(folder, target, sameAs)) {
            return true;
        }
        boolean created = true;
        if (policy.copiesContentOf(stat)) {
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

    void leaveOut(Visit file, VfsException why) throws IOException {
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

    void discard(VfsPath draft) {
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
}
