package org.platterfs.api;

import java.util.Set;

/** What a filesystem can keep or do, beyond files, directories and times. Later releases may add more. */
public enum Feature {
    /** Permission bits. */
    MODES,
    /** A user and a group for each file. */
    OWNERS,
    /** Symbolic links. */
    SYMLINKS,
    /** Several names for one file. */
    HARD_LINKS,
    /** Device nodes, named pipes and sockets. */
    SPECIAL_FILES,
    /** Extended attributes. */
    XATTRS,
    /** Ranges of a file that take no room. */
    HOLES,
    /** Changes can be rolled back. The core gives this to every filesystem on a device. */
    TRANSACTIONS;

    /** What a filesystem made for Unix keeps. A feature that a later release adds does not join this set. */
    public static final Set<Feature> UNIX = Set.of(MODES, OWNERS, SYMLINKS, HARD_LINKS, SPECIAL_FILES, XATTRS, HOLES);
}
