package org.platterfs.core;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import org.platterfs.api.Fault;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsException;

/** The way from a path to an open file, which may have to be created first. */
final class FileOpening {
    private static final int MAX_CREATE_RACES = 10;

    private FileOpening() {}

    /** Opens a file. If it is created, it gets the permission bits. */
    static OpenFile open(VfsSession session, VirtualPath path, OpenMode mode, int permissions) throws IOException {
        for (int races = 0; ; races++) {
            try {
                return attempt(session, path, mode, permissions);
            } catch (FileAlreadyExistsException | NoSuchFileException e) {
                // Another caller made or removed the file between the walk and the open.
                if (!mode.create() || mode.exclusive() || races == MAX_CREATE_RACES) {
                    throw Failures.at(path, e);
                }
            } catch (IOException e) {
                throw Failures.at(path, e);
            }
        }
    }

    private static OpenFile attempt(VfsSession session, VirtualPath path, OpenMode mode, int permissions)
            throws IOException {
        Walk.Target target = mode.exclusive() && !path.isSlashed()
                ? path.walk(Walk.Purpose.CREATE, false)
                : path.walk(mode.follow());
        boolean creates = mode.exclusive() || (mode.create() && target.found() == null);
        if (creates && path.isSlashed()) {
            throw new VfsException(Fault.IS_DIRECTORY);
        }
        Place place =
                creates ? Entries.create(session.changes, target, NewNode.file(permissions), mode) : target.existing();
        VfsFile file = VfsFile.open(place, path, session, creates ? mode.untruncated() : mode);
        try {
            if (mode.temporary()) {
                Entries.delete(session.changes, path.walk(false));
            }
            return file;
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }
}
