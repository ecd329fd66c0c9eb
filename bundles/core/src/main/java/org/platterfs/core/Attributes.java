package org.platterfs.core;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.VfsException;

/** The changes to a file's attributes. */
final class Attributes {
    private static final long MAX_ID = 0xFFFF_FFFEL;
    private static final int MAX_XATTR_NAME_BYTES = 255;

    private Attributes() {}

    static void set(@Nullable SessionChanges session, Place place, AttributeChange change) throws IOException {
        Vnode vnode = place.vnode();
        requireValid(change);
        place.mount().apply(session, true, () -> {
            requireKept(vnode.filesystem, vnode.type, change);
            vnode.node().setAttributes(change);
            vnode.announceModified();
        });
    }

    static void requireValid(AttributeChange change) throws VfsException {
        if (isBadId(change.uid()) || isBadId(change.gid())) {
            throw new VfsException(Fault.INVALID, "a user or group id goes from 0 to " + MAX_ID);
        }
    }

    static void requireKept(MountedFilesystem filesystem, FileType type, AttributeChange change) throws IOException {
        if (change.mode() != null) {
            Entries.require(filesystem, Feature.MODES, "modes");
            if (type == FileType.SYMLINK) {
                throw new VfsException(Fault.NOT_KEPT, "a symbolic link has no mode of its own");
            }
        }
        if (change.uid() != null || change.gid() != null) {
            Entries.require(filesystem, Feature.OWNERS, "owners");
        }
    }

    private static boolean isBadId(@Nullable Long id) {
        return id != null && (id < 0 || id > MAX_ID);
    }

    static void setXattr(SessionChanges session, Place place, String name, byte @Nullable [] value) throws IOException {
        Vnode vnode = place.vnode();
        if (name.isEmpty() || name.indexOf(0) >= 0 || Names.encode(name).length > MAX_XATTR_NAME_BYTES) {
            throw new VfsException(Fault.INVALID, "the name of an extended attribute has 1 to 255 bytes, and no NUL");
        }
        place.mount().apply(session, true, () -> {
            Entries.require(vnode.filesystem, Feature.XATTRS, "extended attributes");
            vnode.node().setXattr(name, value == null ? null : value.clone());
            vnode.announceModified();
        });
    }
}
