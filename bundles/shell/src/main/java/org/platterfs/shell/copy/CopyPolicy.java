package org.platterfs.shell.copy;

import java.time.DateTimeException;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.shell.UsageException;
import org.platterfs.shell.walk.TreeWalk;

/**
 * How to copy.
 *
 * @param owner replaces the source's user and group, where it has them
 * @param reproducible whether to leave out the times of access and creation, which differ between equal trees
 * @param latest to which later times of modification are set back, or null
 * @param moving whether the source is going to be removed, so that a file that is left out is a failure
 */
public record CopyPolicy(
        boolean recursive,
        TreeWalk.Follow follow,
        Set<Kept> kept,
        Overwrite overwrite,
        AttributeChange owner,
        boolean reproducible,
        @Nullable Instant latest,
        boolean moving,
        boolean verbose) {
    /** What is kept beside the content, by the names of {@code --preserve}. */
    public enum Kept {
        /** Permission bits. */
        MODE,
        /** User and group. */
        OWNERSHIP,
        /** Times. */
        TIMESTAMPS,
        /** Hard links among the files. */
        LINKS,
        /** Extended attributes. */
        XATTR
    }

    /** When an existing file gives way. */
    public enum Overwrite {
        /** Always. */
        ALWAYS,
        /** If it is older than the source. */
        OLDER,
        /** Never. */
        NEVER;

        /** Returns whether a file may take the place of another. */
        public boolean allows(Stat source, Stat existing) {
            return this == ALWAYS || (this == OLDER && source.modified().isAfter(existing.modified()));
        }
    }

    /** Returns the time that {@code SOURCE_DATE_EPOCH} gives, or null. */
    public static @Nullable Instant sourceDate() {
        String seconds = System.getenv("SOURCE_DATE_EPOCH");
        try {
            return seconds == null || seconds.isBlank() ? null : Instant.ofEpochSecond(Long.parseLong(seconds.strip()));
        } catch (NumberFormatException | DateTimeException e) {
            throw new UsageException("SOURCE_DATE_EPOCH is '" + seconds + "', should be a number of seconds");
        }
    }

    /** Returns the policy for moving a tree to another filesystem. */
    public static CopyPolicy forMove() {
        return new CopyPolicy(
                true,
                TreeWalk.Follow.NONE,
                EnumSet.allOf(Kept.class),
                Overwrite.ALWAYS,
                AttributeChange.NONE,
                sourceDate() != null,
                null,
                true,
                false);
    }

    /** Returns the policy for filling a new filesystem. */
    public static CopyPolicy forImage(AttributeChange owner) {
        return new CopyPolicy(
                true,
                TreeWalk.Follow.START,
                EnumSet.allOf(Kept.class),
                Overwrite.ALWAYS,
                owner,
                true,
                sourceDate(),
                false,
                false);
    }

    /** Returns whether a file's bytes are copied, as opposed to its being made anew as a link or a node. */
    boolean copiesContentOf(Stat stat) {
        return stat.type() == FileType.FILE || (!recursive && stat.type() != FileType.SYMLINK);
    }

    boolean keeps(Kept what) {
        return kept.contains(what);
    }
}
