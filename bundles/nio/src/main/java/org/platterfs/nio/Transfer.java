package org.platterfs.nio;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;

/** {@link Files#copy} and {@link Files#move} between two paths of this provider. */
final class Transfer {
    private static final LinkOption[] NO_FOLLOW = {LinkOption.NOFOLLOW_LINKS};
    private static final int SET_ID_BITS = 06000;

    private Transfer() {}

    static void copy(VfsPath source, VfsPath target, List<CopyOption> options) throws IOException {
        requireAmong(options, StandardCopyOption.COPY_ATTRIBUTES);
        LinkOption[] links = options.contains(LinkOption.NOFOLLOW_LINKS) ? NO_FOLLOW : new LinkOption[0];
        Stat stat = source.stat(links);
        boolean withAttributes = options.contains(StandardCopyOption.COPY_ATTRIBUTES);
        if (needsDraft(stat, target, options)) {
            draftAndRemove(source, links, stat, target, withAttributes).renameTo(target, false);
        } else if (makeWay(stat, target, options)) {
            duplicate(source, links, stat, target, withAttributes);
        }
    }

    static void move(VfsPath source, VfsPath target, List<CopyOption> options) throws IOException {
        requireAmong(options, StandardCopyOption.ATOMIC_MOVE);
        boolean atomic = options.contains(StandardCopyOption.ATOMIC_MOVE);
        Stat stat = source.stat(NO_FOLLOW);
        Stat old = target.statIfExists(NO_FOLLOW);
        // Where it can, the rename itself replaces the target, so that a failure loses nothing.
        boolean oneStep = old != null
                && old.isDirectory() == stat.isDirectory()
                && (old.isSameFile(stat) || options.contains(StandardCopyOption.REPLACE_EXISTING));
        if (!atomic && !oneStep) {
            makeWay(stat, target, options);
        }
        try {
            source.renameTo(target, atomic || oneStep);
        } catch (VfsException e) {
            if (e.fault() != Fault.CROSS_DEVICE) {
                throw e;
            } else if (atomic) {
                throw new AtomicMoveNotSupportedException(source.toString(), target.toString(), e.getReason());
            }
            moveAcross(source, stat, target, options);
        }
    }

    private static void moveAcross(VfsPath source, Stat stat, VfsPath target, List<CopyOption> options)
            throws IOException {
        if (stat.isDirectory()) {
            try (Listing entries = source.list()) {
                if (entries.next() != null) {
                    throw new DirectoryNotEmptyException(source.toString());
                }
            }
        }
        if (!needsDraft(stat, target, options)) {
            makeWay(stat, target, options);
            duplicate(source, NO_FOLLOW, stat, target, true);
            source.delete();
            return;
        }
        VfsPath draft = draftAndRemove(source, NO_FOLLOW, stat, target, true);
        try {
            source.delete();
        } catch (NoSuchFileException wasTheTarget) {
            // It has gone under its other name.
        } finally {
            draft.renameTo(target, false);
        }
    }

    /**
     * Returns whether the target is to be replaced, and must stay until the copy is whole. Two mounts of the host or of a
     * server can show one file without a sign of it, so removing the target could remove the source.
     */
    private static boolean needsDraft(Stat source, VfsPath target, List<CopyOption> options) throws IOException {
        Stat old = options.contains(StandardCopyOption.REPLACE_EXISTING) ? target.statIfExists(NO_FOLLOW) : null;
        VfsPath directory = target.parent();
        return old != null
                && !old.isSameFile(source)
                && directory != null
                && !directory.volume().features().contains(Feature.TRANSACTIONS);
    }

    /** Makes the copy beside the target, removes the target, and returns the copy. */
    private static VfsPath draftAndRemove(
            VfsPath source, LinkOption[] links, Stat stat, VfsPath target, boolean withAttributes) throws IOException {
        VfsPath draft = requireNonNull(target.parent()).child(".platter-" + UUID.randomUUID());
        try {
            duplicate(source, links, stat, draft, withAttributes);
            target.delete();
            return draft;
        } catch (IOException e) {
            try {
                // A server may have removed the target and lost its answer. The draft may then be all that is left.
                if (target.statIfExists(NO_FOLLOW) != null && draft.statIfExists(NO_FOLLOW) != null) {
                    draft.delete();
                }
            } catch (IOException again) {
                e.addSuppressed(again);
            }
            throw e;
        }
    }

    private static void requireAmong(List<CopyOption> options, StandardCopyOption allowed) {
        for (CopyOption option : options) {
            if (option != allowed
                    && option != StandardCopyOption.REPLACE_EXISTING
                    && option != LinkOption.NOFOLLOW_LINKS) {
                throw new UnsupportedOperationException("Unsupported option: " + option);
            }
        }
    }

    /** Removes the target if that is allowed, and returns false if it is the source itself. */
    private static boolean makeWay(Stat source, VfsPath target, List<CopyOption> options) throws IOException {
        Stat old = target.statIfExists(NO_FOLLOW);
        if (old != null && old.isSameFile(source)) {
            return false;
        } else if (old != null && !options.contains(StandardCopyOption.REPLACE_EXISTING)) {
            throw new FileAlreadyExistsException(target.toString());
        } else if (old != null) {
            target.delete();
        }
        return true;
    }

    private static void duplicate(VfsPath source, LinkOption[] links, Stat stat, VfsPath target, boolean withAttributes)
            throws IOException {
        if (stat.type() == FileType.FILE) {
            try (OpenFile in = source.open();
                    OpenFile out =
                            target.open(Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), stat.mode())) {
                copyOrRemove(in, out, target);
            }
        } else {
            target.create(new NewNode(
                    stat.type(),
                    stat.mode(),
                    stat.type() == FileType.SYMLINK ? source.readLink() : "",
                    stat.major(),
                    stat.minor()));
        }
        if (withAttributes) {
            copyAttributes(source, links, stat, target);
        }
    }

    /** The owner is first, because a change of it clears set-id bits and capabilities. */
    private static void copyAttributes(VfsPath source, LinkOption[] links, Stat stat, VfsPath target)
            throws IOException {
        int mode = tryOwner(target, stat) || stat.isDirectory() ? stat.mode() : stat.mode() & ~SET_ID_BITS;
        Set<Feature> kept = target.volume().features();
        for (String name : kept.contains(Feature.XATTRS) ? source.listXattrs(links) : List.<String>of()) {
            target.setXattr(name, source.getXattr(name, links), NO_FOLLOW);
        }
        AttributeChange times =
                AttributeChange.NONE.withModified(stat.modified()).withAccessed(stat.accessed());
        target.setAttributes(
                kept.contains(Feature.MODES) && stat.type() != FileType.SYMLINK ? times.withMode(mode) : times,
                NO_FOLLOW);
    }

    private static void copyOrRemove(OpenFile in, OpenFile out, VfsPath target) throws IOException {
        try {
            in.copyTo(0, Long.MAX_VALUE, out);
        } catch (IOException e) {
            try {
                target.delete();
            } catch (IOException again) {
                e.addSuppressed(again);
            }
            throw e;
        }
    }

    /** As the JDK's provider does, this leaves the owner as it is where it may not be changed, and then returns false. */
    private static boolean tryOwner(VfsPath target, Stat stat) throws IOException {
        try {
            target.setAttributes(AttributeChange.NONE.withOwner(stat.uid(), stat.gid()), NO_FOLLOW);
            return true;
        } catch (AccessDeniedException e) {
            return false;
        } catch (VfsException e) {
            if (e.fault() != Fault.NOT_KEPT && e.fault() != Fault.NOT_PERMITTED) {
                throw e;
            }
            return false;
        }
    }
}
