package org.platterfs.shell.copy;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.LinkOption;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.copy.CopyPolicy.Kept;
import org.platterfs.shell.walk.Visit;

/** Gives a copy its owner, extended attributes, mode and times, and counts what the target refuses. */
final class Metadata {
    private static final int SET_ID_BITS = 06000;

    private final CopyPolicy policy;
    private final Losses losses;

    /** Owners that were refused once are not tried again. */
    private final Set<List<Long>> refusedOwners = ConcurrentHashMap.newKeySet();

    Metadata(CopyPolicy policy, Losses losses) {
        this.policy = policy;
        this.losses = losses;
    }

    /**
     * A copy that is waiting for its attributes.
     *
     * @param open the copy, if it is an open file
     * @param birth the owner and mode that it was created with, where those are known
     */
    record Target(
            VfsPath path, @Nullable OpenFile open, @Nullable Stat birth) {
        void set(AttributeChange change) throws IOException {
            if (open != null) {
                open.setAttributes(change);
            } else {
                path.setAttributes(change, LinkOption.NOFOLLOW_LINKS);
            }
        }
    }

    /** Returns the mode to create a copy with: one that lets it be filled, and grants nothing that the source does not. */
    int initialMode(Stat source) {
        int forOwner = source.isDirectory() ? 0700 : policy.keeps(Kept.MODE) ? 0200 : 0;
        return (source.mode() & 0777) | forOwner;
    }

    /** A change of owner clears set-id bits and capabilities, and extended attributes need write access: hence the order. */
    void apply(Visit file, Stat source, Folder folder, Target target) throws IOException {
        apply(file, source, folder, target, times(source, folder));
    }

    /** Applies all but the {@link #times}, which the copy has already. Nothing else that is set changes them. */
    void applyRest(Visit file, Stat source, Folder folder, Target target) throws IOException {
        apply(file, source, folder, target, AttributeChange.NONE);
    }

    private void apply(Visit file, Stat source, Folder folder, Target target, AttributeChange times)
            throws IOException {
        boolean ownerKept = applyOwner(source, folder, target);
        boolean hasXattrs = applyXattrs(file, folder, target);
        AttributeChange change = times;
        if (policy.keeps(Kept.MODE) && source.type() != FileType.SYMLINK) {
            int mode = ownerKept || source.isDirectory() ? source.mode() : source.mode() & ~SET_ID_BITS;
            Stat birth = target.birth();
            if (!folder.features.contains(Feature.MODES)) {
                if (folder.sourceFeatures.contains(Feature.MODES)) {
                    losses.add(Losses.Kind.MODE);
                }
            } else if (hasXattrs || birth == null || birth.mode() != mode) {
                change = change.withMode(mode);
            }
        }
        if (change.mode() != null) {
            try {
                target.set(change);
                return;
            } catch (IOException e) {
                losses.addIfRefused(Losses.Kind.MODE, e);
                change = times;
            }
        }
        if (change.modified() != null) {
            try {
                target.set(change);
            } catch (IOException e) {
                losses.addIfRefused(Losses.Kind.TIME, e);
            }
        }
    }

    AttributeChange times(Stat source, Folder folder) {
        if (!policy.keeps(Kept.TIMESTAMPS)) {
            return AttributeChange.NONE;
        }
        Instant latest = policy.latest();
        Instant modified = latest != null && source.modified().isAfter(latest) ? latest : source.modified();
        boolean image = folder.hasTransactions();
        return image && policy.reproducible()
                ? AttributeChange.NONE.withModified(modified)
                : new AttributeChange(null, null, null, modified, source.accessed(), image ? source.created() : null);
    }

    private boolean applyOwner(Stat source, Folder folder, Target target) throws IOException {
        AttributeChange given = policy.owner();
        boolean sourceHasOwner = policy.keeps(Kept.OWNERSHIP) && folder.sourceFeatures.contains(Feature.OWNERS);
        if (!sourceHasOwner && given.uid() == null && given.gid() == null) {
            return false;
        }
        long uid = requireNonNullElse(given.uid(), source.uid());
        long gid = requireNonNullElse(given.gid(), source.gid());
        Stat birth = target.birth();
        if (!folder.features.contains(Feature.OWNERS)
                || (!refusedOwners.isEmpty() && refusedOwners.contains(List.of(uid, gid)))) {
            losses.add(Losses.Kind.OWNER);
            return false;
        } else if (birth != null && birth.uid() == uid && birth.gid() == gid) {
            return true;
        }
        try {
            target.set(AttributeChange.NONE.withOwner(uid, gid));
            return true;
        } catch (IOException e) {
            losses.addIfRefused(Losses.Kind.OWNER, e);
            if (birth != null) {
                refusedOwners.add(List.of(uid, gid));
            }
            return false;
        }
    }

    private boolean applyXattrs(Visit file, Folder folder, Target target) throws IOException {
        if (!policy.keeps(Kept.XATTR) || !folder.sourceFeatures.contains(Feature.XATTRS)) {
            return false;
        }
        List<String> names = file.xattrNames();
        for (String name : names) {
            byte[] value = file.path().getXattr(name, file.links());
            if (!folder.features.contains(Feature.XATTRS)) {
                losses.add(Losses.Kind.XATTR);
            } else if (value != null) {
                try {
                    target.path().setXattr(name, value, LinkOption.NOFOLLOW_LINKS);
                } catch (IOException e) {
                    losses.addIfRefused(Losses.Kind.XATTR, e);
                }
            }
        }
        return !names.isEmpty();
    }
}
